import { eachOf, finish, type Pausable } from '../../pausable.js';
// What must the hidden data satisfy? The walk leaves guards and precautions about nodes, and this
// folder words them over the holes of state 0. For `< ann | 30 > ; take(ann, 5)`, of which only the
// step is observed, that gives `< ann | V1 > ; take(ann, V2)` with the condition `V1 >= V2`.
import { staticSort } from '../../term/lists.js';
import { variablesOf } from '../../term/store.js';
import { termsOf, type Fragment } from '../../term/theory.js';
import { isVariable, sortOfVariable, subsort, type Operator, type Term } from '../../term/types.js';
import { BOUND, INITIAL, type Node } from '../../trace/node.js';
import type { Agenda, Precaution } from '../backward/agenda.js';
import type { Slicer } from '../backward/backward.js';
import { LastUse } from '../backward/last-use.js';
import { OPAQUE, type Guard } from '../marks.js';
import type { Lens } from '../state-view.js';
import { Comparisons, type Keyed } from './comparisons.js';
import { Expressions } from './expressions.js';
import { takePrecautions } from './precautions.js';
import { StartView } from './start-view.js';

/** How often holes that the condition equates are merged, which can make it equate more. */
const MOST_ROUNDS = 4;

function operandsOf(guard: Guard): readonly Node[] {
  if ('other' in guard) return [guard.edge, guard.other];
  return guard.kind === 'call' ? guard.edge.args : guard.kind === 'test' ? [guard.edge] : [];
}

/** The compatibility condition of a slice, with the slice of state 0 whose holes it speaks of. */
export class Condition implements Lens {
  readonly marks;
  readonly fragments: Fragment[] = [];
  /** The fragments, all after the others, that only keep hidden data from interfering. */
  readonly precautions = new Set<Fragment>();
  /** The holes that stand in more than one place. */
  readonly mentioned = new Set<Operator>();
  private readonly expressions: Expressions;
  private readonly comparisons: Comparisons;
  private readonly quotes: ReadonlySet<Fragment>;
  private uses: LastUse | undefined;
  private readonly stated = new Set<string>();

  /** Where the condition would only say that a hole is another, or a constant, the slice shows that. */
  static *of(slicer: Slicer): Pausable<Condition> {
    const classes = new Map<Node, Node[]>();
    for (let round = 0; ; round++) {
      const { start, fragments } = takePrecautions(slicer, classes);
      const condition = new Condition(slicer.agenda, start, fragments);
      yield* condition.stateGuards();
      if (round === MOST_ROUNDS || !condition.solve(slicer, classes)) return condition;
    }
  }

  /** For marks that make no claim, and so have no guards. */
  static none(agenda: Agenda): Condition {
    const condition = new Condition(agenda, new StartView(agenda, new Map()), []);
    finish(condition.stateGuards());
    return condition;
  }

  private constructor(
    private readonly agenda: Agenda,
    readonly start: StartView,
    quotes: readonly Fragment[],
  ) {
    const { marks, graph } = agenda;
    this.marks = marks;
    this.comparisons = new Comparisons(graph.theory);
    this.expressions = new Expressions(agenda, start);
    this.quotes = new Set(quotes);
  }

  private *stateGuards(): Pausable {
    const { fragments, precautions, mentioned } = this;
    const guards: Guard[] = [];
    const [operands, sorted]: Node[][] = [[], []];
    yield* eachOf(this.marks.guards.toReversed(), (guard) => {
      const edges = guard.kind === 'sort' ? [guard.edge] : operandsOf(guard);
      if (edges.every((edge) => this.isFixed(edge))) return;
      guards.push(guard);
      for (const edge of edges) (guard.kind === 'sort' ? sorted : operands).push(edge);
    });
    yield* this.expressions.countUses(operands, sorted);
    yield* eachOf(guards, (guard) => guard.role !== 'precaution' && this.state(guard));
    const { length } = fragments;
    yield* eachOf(guards, (guard) => guard.role === 'precaution' && this.state(guard));
    for (const quote of this.quotes) fragments.push(quote);
    yield* eachOf(fragments, (fragment, index) => {
      if (index >= length) precautions.add(fragment);
      for (const hole of variablesOf(...termsOf(fragment))) mentioned.add(hole);
    });
    for (const { variable, nodes } of this.start.holes.values())
      if (nodes.length > 1) mentioned.add(variable);
  }

  /** The precautions that the condition quotes, in place of their symbols. */
  get quoted(): readonly Precaution[] {
    return this.agenda.precautions;
  }

  valueOf(node: Node, done: boolean): Term | undefined {
    const { graph, initial } = this.agenda;
    if (node.is(INITIAL)) {
      const variable = !this.marks.shown.has(node) && this.start.holeAt(node)?.variable;
      const unchanged = initial.termOf(node) === graph.termOf(node);
      return variable && unchanged && this.mentioned.has(variable)
        ? graph.store.constant(variable)
        : undefined;
    }
    const term = done || !node.next || node.op.assoc ? this.expressions.known(node) : undefined;
    if (!term || term.ground) return term;
    const hole = term.op.iter && !node.next ? term.args[0] : term;
    return this.mentioned.has(hole.op) ? term : undefined;
  }

  lastUse(node: Node, index: number): number {
    if (!this.uses) finish(this.findLastUses());
    return (this.uses as LastUse).of(node, index);
  }

  /** What the first state to be shown would wait for. */
  findLastUses(): Pausable {
    return (this.uses ??= new LastUse(this.agenda)).find();
  }

  below(node: Node): Operator | undefined {
    const variable = this.start.holeAt(node)?.variable;
    return variable && this.mentioned.has(variable) ? variable : undefined;
  }

  /** A quick test for most of the guards that leave nothing open. */
  private isFixed(edge: Node): boolean {
    const { marks } = this;
    return (
      marks.isWhole(edge) ||
      (marks.is(edge, OPAQUE) && !edge.is(BOUND) && edge.args.every((arg) => marks.isWhole(arg)))
    );
  }

  private state(guard: Guard): void {
    const { expressions, comparisons } = this;
    const { op, args } = guard.edge;
    const term =
      guard.kind === 'call'
        ? this.agenda.graph.store.make(
            op,
            args.map((arg) => expressions.of(arg)),
          )
        : expressions.of(guard.edge);
    const other =
      'other' in guard ? expressions.of(guard.other) : this.agenda.graph.termOf(guard.edge);
    for (const { variable, term: value } of expressions.takeDefinitions()) {
      this.fragments.push({
        kind: 'match',
        pattern: this.agenda.graph.store.constant(variable),
        term: value,
      });
    }
    if (term === other || (term.ground && other.ground)) return;
    if (guard.kind === 'sort') {
      const declared = isVariable(term) && subsort(sortOfVariable(term.op), guard.sort);
      if (declared || comparisons.givesSort(term, guard.sort, staticSort)) return;
      return this.add({
        key: `${term.id} : ${guard.sort.id}`,
        fragment: { kind: 'sort', term, sort: guard.sort },
      });
    }
    const claim = comparisons.claimOf(term, other, guard.kind !== 'unequal');
    if (!claim.equal) return this.add(comparisons.unequal(claim.left, claim.right));
    for (const [left, right] of comparisons.decompose(claim.left, claim.right)) {
      if (!left.ground || !right.ground) this.add(comparisons.equal(left, right));
    }
  }

  private add({ key, fragment }: Keyed): void {
    if (!this.stated.has(key)) this.fragments.push(fragment);
    this.stated.add(key);
  }

  /** Merges or fills in the holes that an equation fixes. Returns false if there are none. */
  private solve(slicer: Slicer, classes: Map<Node, Node[]>): boolean {
    const { start } = this;
    const fixed: Node[] = [];
    const settled = new Set<Operator>();
    const isSettled = (term: Term): boolean => variablesOf(term).every((hole) => settled.has(hole));
    let changed = false;
    for (const fragment of this.fragments) {
      if (this.quotes.has(fragment)) break;
      if (fragment.kind === 'match' && isSettled(fragment.term)) settled.add(fragment.pattern.op);
      if (fragment.kind !== 'equality') continue;
      const [left, right] = [fragment.left, fragment.right].map((term) =>
        settled.has(term.op) ? undefined : start.holes.get(term.op),
      );
      const [hole, value] = left ? [left, fragment.right] : [right, fragment.left];
      if (!hole?.nodes.length) continue;
      if (isSettled(value) && hole.witness === slicer.agenda.graph.termOf(hole.nodes[0])) {
        fixed.push(hole.nodes[0]);
        settled.add(hole.variable);
      } else if (left?.witness === right?.witness && right?.nodes.length) {
        const [small, large] = [hole, right]
          .map(({ nodes }) => classes.get(nodes[0]) ?? nodes)
          .sort((a, b) => a.length - b.length);
        if (small === large) continue;
        for (const node of small) large.push(node);
        for (const node of large.length === small.length * 2 ? large : small)
          classes.set(node, large);
        classes.set(large[0], large);
        changed = true;
      }
    }
    for (const node of fixed) for (const member of classes.get(node) ?? [node]) slicer.pin(member);
    return changed || fixed.length > 0;
  }
}
