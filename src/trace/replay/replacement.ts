import { collapses, type Term } from '../../term/types.js';
import type { Event } from '../events.js';
import type { Graph } from '../graph.js';
import { finalOf, UNTRIED, type Node, type Step } from '../node.js';
import type { Split } from './align.js';
import { isLazy, suspend } from './build.js';
import { changeOf, laterForm, mayReduce } from './change.js';
import type { Evaluator, Match } from './evaluate.js';
import { carried, regroup, takenFrom, untouched } from './regroup.js';

/**
 * What takes the place of a rule's redex. Whatever both sides of the rule have in common passes by
 * the step, so that data which a rule only carries along does not keep it in a slice.
 */
export class Replacement {
  private readonly graph: Graph;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly step: Step,
    private readonly event: Event,
    private readonly match: Match | undefined,
  ) {
    this.graph = evaluator.graph;
  }

  of(edge: Node, lazy: boolean): Node {
    const { graph, match } = this;
    if (!match?.alignment) {
      const { builder } = this.evaluator;
      const contractum = this.event.contractum();
      return this.slot(
        edge,
        lazy ? builder.canonical(contractum, UNTRIED) : builder.tree(contractum),
        lazy,
      );
    }
    const { left, right } = match.statement;
    const { outer, partial } = match.alignment;
    if (outer > 0n) {
      const result = graph.node(left.op, [this.instance(right, lazy)], outer);
      return this.slot(edge, lazy ? suspend(graph, result) : result, lazy);
    }
    if (partial && !left.op.comm) return this.sequence(partial, right, lazy);
    const result = this.between(left, right, edge, lazy);
    // A rule that changes nothing still needs a node of its own for its place in a list.
    return result === edge ? this.slot(edge, edge, lazy) : result;
  }

  private between(left: Term, right: Term, edge: Node, lazy: boolean): Node {
    const { graph } = this;
    const { op } = left;
    if (left === right) return edge;
    const split =
      op.comm &&
      this.match?.alignment?.splits?.find((s) => s.pattern === left && s.subject === edge);
    if (split && (split.edge === edge || edge !== this.step.redex))
      return this.multiset(split, right, lazy);
    const grown = !lazy && !op.assoc && this.grown(left, right, edge);
    if (grown) return grown;
    if (right.op !== op || op.assoc || op.comm || op.iter || collapses(op)) {
      return this.slot(edge, this.instance(right, lazy), lazy);
    }
    const node = finalOf(edge);
    const args = node.args.map((arg, i) =>
      this.between(left.args[i], right.args[i], arg, lazy || isLazy(op, i)),
    );
    const copy = graph.copy(edge, node, args);
    return lazy ? suspend(graph, copy) : copy;
  }

  /** For a rule that puts elements beside what it matched, as `O => O msg` does. That passes by. */
  private grown(left: Term, { op, args }: Term, edge: Node): Node | undefined {
    const { graph } = this;
    const { theory, store } = graph;
    if (!op.assoc || !op.identity || op.identitySide !== 'both') return undefined;
    if (theory.equationsFor(op).length > 0 || graph.events.concerns(op)) return undefined;
    const at = args.indexOf(args.includes(left) ? left : (laterForm(theory, left, args) as Term));
    if (at < 0) return undefined;
    const list = graph.asList(edge, op);
    const beside = (added: readonly Term[], index: number): Node[] => {
      if (added.length === 0) return [];
      const nothing = graph.sublist(list.edge, list.node, index, 0, false);
      return [this.slot(nothing, this.instance(store.make(op, added), false), false)];
    };
    const before = op.comm ? [] : beside(args.slice(0, at), 0);
    const after = beside(op.comm ? args.toSpliced(at, 1) : args.slice(at + 1), list.node.size);
    return graph.node(op, [...before, this.between(left, args[at], edge, false), ...after]);
  }

  private multiset(split: Split, right: Term, lazy: boolean): Node {
    const { graph } = this;
    const { edge, node, taken, pattern } = split;
    const { op } = pattern;
    const { removed, updated, added } = this.hasReducibleGroup(right)
      ? { removed: taken.map((_, i) => i), updated: [], added: right }
      : changeOf(graph.theory, pattern, right);
    const matched = removed.flatMap((i) => taken[i]);
    const extension = split === this.match?.alignment?.partial || node === this.step.redex;
    const passesNothing =
      updated.length === 0 &&
      matched.length === node.size &&
      (!op.identity || (removed.length === taken.length && !extension));
    if (passesNothing) return this.slot(split.subject, this.instance(right, lazy), lazy);
    const sources = updated.map(({ index }) => taken[index][0]);
    const passing = taken.filter((_, i) => !removed.includes(i)).flat();
    // Maude reduces a right-hand side before it joins the other elements, which shows if equations apply.
    const apart =
      split === this.match?.alignment?.partial && passing.length > 0 && graph.events.concerns(op);
    const common = passing.filter((index) => !sources.includes(index));
    const parts = apart
      ? carried(graph, split, common)
      : untouched(graph, split, [...matched, ...sources], this.event);
    if (added) parts.push(this.filling(split, matched, added, lazy));
    const addition = added && parts[parts.length - 1].next;
    if (addition?.op === op && !addition.value && removed.length < taken.length)
      addition.flags |= UNTRIED;
    const before = parts.map(() => -1);
    updated.forEach(({ index, into }, i) => {
      parts.push(this.between(pattern.args[index], into, graph.itemsOf(node)[sources[i]], lazy));
    });
    const list = graph.node(op, parts.slice());
    if (updated.length > 0)
      list.origin = { kind: 'update', edge, node, sources: [...before, ...sources] };
    if (lazy) suspend(graph, list);
    if (!apart) return list;
    const whole = graph.node(op, [...untouched(graph, split, taken.flat(), this.event), list]);
    return lazy ? suspend(graph, whole) : whole;
  }

  /** Maude reduces the groups of a list as they were written, so one that it may have must stay whole. */
  private hasReducibleGroup(list: Term): boolean {
    const { groups } = (this.match as Match).statement;
    const { events } = this.graph;
    const inner = events.concerns(list.op)
      ? groups.get(list)?.filter(({ op }) => op === list.op)
      : undefined;
    return !!inner?.some((group) => mayReduce(this.graph, group));
  }

  private sequence(split: Split, right: Term, lazy: boolean): Node {
    const [matched] = split.taken;
    const list = regroup(
      this.graph,
      split,
      matched,
      this.filling(split, matched, right, lazy),
      this.event,
    );
    return lazy ? suspend(this.graph, list) : list;
  }

  private filling(split: Split, matched: readonly number[], right: Term, lazy: boolean): Node {
    return this.slot(takenFrom(this.graph, split, matched), this.instance(right, lazy), lazy);
  }

  private instance(term: Term, lazy: boolean): Node {
    const { statement, bound, shared } = this.match as Match;
    return this.evaluator.builder.instance(statement, term, bound, lazy, shared);
  }

  private slot(old: Node, result: Node, lazy: boolean): Node {
    const slot = this.graph.slot(old, this.step, result);
    if (lazy) slot.value = result.value;
    return slot;
  }
}
