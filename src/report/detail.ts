import { printedOrder } from '../slice/criteria.js';
import type { SlicedTrace } from '../slice/sliced-trace.js';
import { StateViews } from '../slice/state-view.js';
import { foldTree, holeView, makeView, type View } from '../slice/view.js';
import { variablesOf } from '../term/store.js';
import type { Fragment } from '../term/theory.js';
import { isVariable, type Operator, type Term } from '../term/types.js';
import { variablesIn } from '../trace/bindings.js';
import type { Derivation } from '../trace/derivation.js';
import type { Node, Step } from '../trace/node.js';

/** A step or a condition fragment, in a flat list where `depth` gives the nesting. */
export type DetailLine = { readonly depth: number } & (
  | {
      readonly kind: 'step';
      readonly step: Step;
      readonly redex: View;
      readonly result: View | undefined;
    }
  | { readonly kind: 'fragment'; readonly fragment: Fragment }
);

type Task = { readonly depth: number } & (
  { readonly step: Step; readonly bare?: boolean } | { readonly fragment: Fragment }
);

/** Where a rule applied, as `--at` would name the place. The root is the empty list. */
export function positionOf({ graph }: Derivation, { place }: Step): number[] {
  return (place?.path ?? []).flatMap(({ node, index }) => {
    if (!node.op.iter) return printedOrder(graph, node).indexOf(index) + 1;
    return new Array<number>(Math.min(Number(graph.ownTerm(node).count), 1000)).fill(1);
  });
}

/** What happens inside and after the steps between states: conditions, equations and axioms. */
export class Detail {
  private readonly whole: StateViews;

  /** Without a slice, every step and symbol is shown. */
  constructor(
    private readonly derivation: Derivation,
    private readonly slice?: SlicedTrace,
  ) {
    this.whole = new StateViews(derivation.graph);
  }

  /** The values of a step's variables, as far as the slice shows them. */
  substitution(step: Step): Map<Operator, View> {
    const variables = step.statement ? variablesIn(step.statement) : [];
    const matched = new Set(step.statement && variablesOf(step.statement.left));
    return new Map(
      variables.flatMap((variable, i) => {
        const edge = step.bindings[i];
        const time = matched.has(variable) ? step.since : step.tick;
        return edge ? [[variable, this.view(edge, time)] as const] : [];
      }),
    );
  }

  /** How the term as written became state 0. In a reduction, what comes before the first equation. */
  beforeStart(): Generator<DetailLine> {
    const { derivation } = this;
    const { equational, steps, graph } = derivation;
    if (equational) return this.lines(this.between(0, steps[0]?.since ?? graph.sealedAt, 0));
    const all = new Detail(derivation);
    return all.lines(all.between(0, derivation.timeOf(0), 0));
  }

  /** The condition of the step that leads to a state, and the steps that then complete the state. */
  leadingTo(state: number): Generator<DetailLine> {
    const { derivation } = this;
    const step = derivation.steps[state - 1];
    const end = derivation.equational
      ? (derivation.steps[state]?.since ?? derivation.graph.sealedAt)
      : derivation.timeOf(state);
    return this.lines([{ step, depth: -1, bare: true }, ...this.between(step.tick + 1, end, 0)]);
  }

  private *lines(tasks: Task[]): Generator<DetailLine> {
    const stack = tasks.reverse();
    for (let task = stack.pop(); task; task = stack.pop()) {
      const { depth } = task;
      if ('fragment' in task) {
        yield { kind: 'fragment', depth, fragment: task.fragment };
        continue;
      }
      const { step } = task;
      const values = this.substitution(step);
      if (!task.bare) yield { kind: 'step', depth, step, ...this.sides(step, values) };
      for (let i = step.premises.length - 1; i >= 0; i--) {
        const { fragment, since } = step.premises[i];
        const inner = this.between(since, step.premises[i + 1]?.since ?? step.tick, depth + 2);
        for (const next of inner.reverse()) stack.push(next);
        stack.push({ depth: depth + 1, fragment: instantiateFragment(fragment, values) });
      }
    }
  }

  /** The steps of that span that belong to no other step's condition, and that are worth a line. */
  private between(from: number, to: number, depth: number): Task[] {
    const { steps } = this.derivation.graph;
    const marks = this.slice?.marks;
    const tasks: Task[] = [];
    for (let tick = to - 1; tick >= from; tick = steps[tick].since - 1) {
      const step = steps[tick];
      const { kind, redex } = step;
      // A list that a match cut out, or that a step joined again, is no term that Maude made.
      const ours =
        kind === 'axiom' &&
        (redex.origin || redex.args.some((arg) => arg.origin?.kind === 'sublist' && !arg.next));
      const wanted =
        !marks || marks.keeps(step) || (kind === 'membership' && marks.sorts.has(redex));
      if (wanted && !ours) tasks.push({ step, depth });
    }
    return tasks.reverse();
  }

  private sides(
    step: Step,
    values: ReadonlyMap<Operator, View>,
  ): { redex: View; result: View | undefined } {
    const { statement, redex, tick, kind } = step;
    if (statement) {
      const result = kind === 'membership' ? undefined : instantiate(statement.right, values);
      return { redex: instantiate(statement.left, values), result };
    }
    const own = makeView(
      redex.op,
      redex.args.map((arg) => this.view(arg, tick)),
      redex.count,
      redex,
    );
    return { redex: own, result: this.view(step.contractum ?? (redex.next as Node), tick + 1) };
  }

  private view(edge: Node, time: number): View {
    return (this.slice ?? this.whole).at(edge, time);
  }
}

export function instantiate(term: Term, values: ReadonlyMap<Operator, View>): View {
  return foldTree<Term, View>(term, (part, args) =>
    isVariable(part) ? (values.get(part.op) ?? holeView(part.op)) : joined(part, args),
  );
}

/** A variable that stands for the empty list leaves no trace in the list around it. */
function joined({ op, count }: Term, args: readonly View[]): View {
  const empty = (arg: View): boolean =>
    op.assoc && op.identitySide === 'both' && arg.op === op.identity?.op && arg.args.length === 0;
  const elements = args.every(empty) ? args.slice(0, 1) : args.filter((arg) => !empty(arg));
  return op.assoc && elements.length === 1 ? elements[0] : makeView(op, elements, count, undefined);
}

/** The printers need only the shape of a term, which a view has too. */
export function instantiateFragment(
  fragment: Fragment,
  values: ReadonlyMap<Operator, View>,
): Fragment {
  const of = (term: Term): Term => instantiate(term, values) as unknown as Term;
  if (fragment.kind === 'equality')
    return { ...fragment, left: of(fragment.left), right: of(fragment.right) };
  if (fragment.kind === 'sort') return { ...fragment, term: of(fragment.term) };
  return { ...fragment, term: of(fragment.term), pattern: of(fragment.pattern) };
}
