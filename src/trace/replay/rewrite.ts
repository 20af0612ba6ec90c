import { printedArguments } from '../../term/order.js';
import { foldTerm, TermTable } from '../../term/store.js';
import {
  collapses,
  isEager,
  isFrozen,
  isVariable,
  type Operator,
  type Term,
} from '../../term/types.js';
import type { Event } from '../events.js';
import type { Graph } from '../graph.js';
import {
  finalOf,
  SUSPENDED,
  UNTRIED,
  type Node,
  type Place,
  type Read,
  type Run,
  type Step,
} from '../node.js';
import { suspend } from './build.js';
import { everythingIn } from './built-ins.js';
import { mismatch, type Evaluator, type Task } from './evaluate.js';
import { Replacement } from './replacement.js';

/** A subterm that rules may rewrite, with the way up to the root. */
export interface Site {
  readonly term: Term;
  readonly parent: Site | undefined;
  /** Its index among the parent's arguments. */
  readonly index: number;
}

/** A rule event at a place in some state. */
export interface Move {
  readonly site: Site;
  readonly event: Event;
}

/** A run that is being extended. */
export interface OpenRun extends Run {
  readonly states: Node[];
  readonly steps: Step[];
}

/** The sites of a state in the order that Maude's `rewrite` visits them: top down, breadth first. */
export function* sitesOf(state: Term): Generator<Site> {
  const queue: Site[] = [{ term: state, parent: undefined, index: 0 }];
  for (const parent of queue) {
    yield parent;
    const { op } = parent.term;
    printedArguments(parent.term).forEach((term, index, args) => {
      const repeated = op.comm && args[index - 1] === term;
      if (!repeated && !isFrozen(op, index)) queue.push({ term, parent, index });
    });
  }
}

/** Replays Maude's rule steps, and the runs that its rewrite conditions found. */
export class Rewriter {
  private readonly graph: Graph;
  /** The last `counter` step, on which the value of the next one depends. */
  private counted: Node | undefined;
  /** For an operator: whether each term has it anywhere. */
  private readonly holders = new Map<Operator, TermTable<boolean>>();

  constructor(private readonly evaluator: Evaluator) {
    this.graph = evaluator.graph;
    evaluator.solveRewrite = (start, target, before, runs) =>
      this.solve(start, target, before, runs);
  }

  /** Extends a run by one step, and brings the new state to canonical form. */
  *extend(run: OpenRun, { site, event }: Move): Task {
    const { graph, evaluator } = this;
    const state = run.states[run.states.length - 1];
    const { path, edge } = this.descend(state, site);
    const lazy = path.some(({ node, index }) =>
      node.op.hook === 'BranchSymbol' ? false : !isEager(node.op, index),
    );
    const reads = path.map(({ edge, node, index }): Read => {
      if (node.op.iter) return { kind: 'layers', edge, node, count: graph.ownTerm(node).count };
      return node.op.assoc
        ? { kind: 'element', edge, node, index }
        : { kind: 'symbol', edge, node };
    });
    const redex = finalOf(edge);
    const match = event.statement && evaluator.match(event.statement, event, edge);
    if (match?.statement.condition.length) yield* evaluator.condition(match, event, event.order);
    for (const read of match?.reads ?? everythingIn(graph, redex, edge)) reads.push(read);
    if (!match && this.counted) reads.push({ kind: 'whole', edge: this.counted });
    const place = { state, path, matched: match?.alignment?.partial?.taken.flat() };
    const step = graph.addStep('rule', redex, reads, match, place);
    let result = new Replacement(evaluator, step, event, match).of(edge, lazy);
    if (!match && !evaluator.trusting) this.counted = result;
    step.contractum = result;
    for (let depth = path.length - 1; depth >= 0; depth--) {
      result = this.around(path[depth], result);
      if (lazy && path.slice(0, depth).some(({ node, index }) => !isEager(node.op, index)))
        suspend(graph, result);
    }
    const next = result.value ? graph.unsuspend(result) : result;
    yield next;
    run.states.push(next);
    run.steps.push(step);
  }

  /** Maude's `rewrite` takes the first place where a rule applies, so the first where its redex stands. */
  firstMove(state: Term, event: Event): Move {
    const left = event.statement?.left;
    if (left && this.fitsOnlyOnTop(left, state))
      return { site: { term: state, parent: undefined, index: 0 }, event };
    for (const site of sitesOf(state)) if (site.term === event.redex) return { site, event };
    throw mismatch(state, event.redex);
  }

  /** The moves that Maude was seen to make from a state, latest first. */
  movesFrom(state: Term, before = Infinity): Move[] {
    const moves: Move[] = [];
    for (const site of sitesOf(state)) {
      for (const event of this.graph.events.rules.get(site.term) ?? []) {
        if (event.order < before) moves.push({ site, event });
      }
    }
    return moves.sort((a, b) => b.event.order - a.event.order);
  }

  /** The state that a move leads to. It leaves no step behind. */
  outcome(state: Term, move: Move): Term {
    const { graph, evaluator } = this;
    const [steps, trusting] = [graph.steps.length, evaluator.trusting];
    evaluator.trusting = true;
    const run: OpenRun = { states: [evaluator.builder.canonical(state, UNTRIED)], steps: [] };
    evaluator.drive(this.extend(run, move));
    graph.steps.length = steps;
    evaluator.trusting = trusting;
    return graph.termOf(run.states[1]);
  }

  /** A rewrite fragment: a shortest way to `target` among the moves that Maude's search had made. */
  private *solve(start: Node, target: Term, before: number, runs: Run[]): Task {
    const first = this.graph.termOf(start);
    const ways = new Map<Term, { from: Term; move: Move } | undefined>([[first, undefined]]);
    for (const state of ways.keys()) {
      if (ways.has(target)) break;
      for (const move of this.movesFrom(state, before)) {
        const next = this.outcome(state, move);
        if (!ways.has(next)) ways.set(next, { from: state, move });
        if (next === target) break;
      }
    }
    if (!ways.has(target)) throw mismatch(first, target);
    const moves: Move[] = [];
    for (let way = ways.get(target); way; way = ways.get(way.from)) moves.push(way.move);
    const run: OpenRun = { states: [start], steps: [] };
    for (const move of moves.reverse()) yield this.extend(run, move);
    runs.push(run);
  }

  /** Saves reading the redex, which is most of what Maude prints about a step on a large state. */
  private fitsOnlyOnTop({ op, args }: Term, state: Term): boolean {
    if (op !== state.op || op.iter) return false;
    if (collapses(op) && (!op.assoc || args.filter((arg) => !isVariable(arg)).length < 2))
      return false;
    const holders = this.holders.get(op) ?? new TermTable<boolean>();
    this.holders.set(op, holders);
    const holds = (term: Term, below: boolean[]): boolean => term.op === op || below.includes(true);
    return !state.args.some((arg) => holders.get(arg) ?? foldTerm(arg, holders, holds));
  }

  private descend(state: Node, site: Site): { path: Place['path']; edge: Node } {
    const { graph } = this;
    const sites: Site[] = [];
    for (let at = site; at.parent; at = at.parent) sites.push(at);
    let edge = state;
    const path = sites.reverse().map(({ term, index: printed }) => {
      const node = finalOf(edge);
      const children = graph.childrenOf(node);
      const index = node.op.comm
        ? children.findIndex((child) => graph.termOf(child) === term)
        : printed;
      const above = { edge, node, index };
      edge = children[index];
      return above;
    });
    return { path, edge };
  }

  /** A node of the old state with one argument or element replaced. */
  private around({ edge, node, index }: Place['path'][number], child: Node): Node {
    const { graph } = this;
    const { op, size } = node;
    if (op.iter) {
      const copy = graph.node(op, [child], graph.ownTerm(node).count);
      copy.origin = { kind: 'copy', edge, node };
      return copy;
    }
    if (!op.assoc) return graph.copy(edge, node, node.args.with(index, child));
    const others = Array.from({ length: size - 1 }, (_, i) => (i < index ? i : i + 1));
    const groups = op.comm
      ? [graph.sublist(edge, node, others, size - 1, true), child]
      : [
          graph.sublist(edge, node, 0, index, true),
          child,
          graph.sublist(edge, node, index + 1, size - index - 1, true),
        ];
    const parts = groups.filter((group) => group === child || group.size > 0 || op.identity);
    // The other elements were never a term of their own, so no equation was tried on them.
    for (const part of parts) if (part !== child && !node.is(SUSPENDED)) part.flags &= ~SUSPENDED;
    const list = graph.node(op, parts);
    list.origin = {
      kind: 'update',
      edge,
      node,
      sources: parts.map((part) => (part === child ? index : -1)),
    };
    return list;
  }
}
