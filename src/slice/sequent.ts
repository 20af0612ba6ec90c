import { printCondition } from '../term/print-statement.js';
import { print } from '../term/print.js';
import type { Fragment, Statement } from '../term/theory.js';
import { sortOfVariable, type Operator, type Substitution, type Term } from '../term/types.js';
import { RepeatPrinter } from './repeat-printer.js';
import type { Slice } from './slice.js';
import { foldTree, isAnonymous, type View } from './view.js';

/** What a slice claims, in the syntax of the user's module. Holes are variables. */
export interface SequentText {
  /** The slice of state 0. */
  readonly from: string;
  /** The states after each kept rule step but the last. */
  readonly via: readonly string[];
  /** Present if `via` is empty only because this is the summary of a heavy run with very large states. */
  readonly viaOmitted?: true;
  /** The slice of the last observed state. */
  readonly to: string;
  readonly condition: string;
  /** The value that each hole of `from` had in the real run. */
  readonly witness: Readonly<Record<string, string>>;
}

/** The same claim as terms. */
export interface SequentTerms {
  readonly from: Term;
  readonly via: readonly Term[];
  readonly to: Term;
  readonly condition: readonly Fragment[];
  readonly witness: Substitution;
  readonly equational: boolean;
  /** The rule from each state to the next. Where there is none, the two are equal. */
  readonly rules: readonly (Statement | undefined)[];
  /** Another view of the slice, with these names for its holes. */
  termOf(view: View): Term;
}

/** Calls holes V1, V2, ... in the order they are met. An anonymous one is new each time. */
class HoleNames {
  readonly names = new Map<Operator, string>();
  private count = 0;
  /** A variable in the term of a run is a constant, which no hole may be taken for. */
  private readonly taken: ReadonlySet<string>;

  constructor({ derivation }: Slice) {
    const { operators } = derivation.graph.theory.signature;
    const unknowns = operators.filter(({ role, hook }) => role === 'literal' && !hook);
    this.taken = new Set(unknowns.map(({ name }) => name.slice(0, name.lastIndexOf(':'))));
  }

  readonly of = (hole: Operator): string => {
    let name = this.names.get(hole);
    if (name === undefined) {
      do name = `V${++this.count}`;
      while (this.taken.has(name));
      if (!isAnonymous(hole)) this.names.set(hole, name);
    }
    return name;
  };

  readonly options = {
    style: 'exact',
    variable: (hole: Operator): string => `${this.of(hole)}:${sortOfVariable(hole).name}`,
  } as const;
}

const viaStates = ({ derivation, kept }: Slice): readonly number[] =>
  derivation.equational ? [] : kept.slice(0, -1);

/** In characters. A longer text takes over a gigabyte to print. */
const LONGEST_SUMMARY = 100_000_000;

export function sequentText(slice: Slice, summary = false): SequentText {
  const { start, fragments } = slice.condition;
  const names = new HoleNames(slice);
  const { options } = names;
  const { variable } = options;
  const from = print(start.root, options);
  const witness = Object.fromEntries(
    [...names.names.keys()].map((hole) => [
      variable(hole),
      print(start.holes.get(hole)?.witness as Term, options),
    ]),
  );
  const condition = printCondition(fragments, options);
  if (summary && slice.derivation.graph.events.heavy && slice.size.sliced > LONGEST_SUMMARY)
    return { from, via: [], viaOmitted: true, to: print(slice.final, options), condition, witness };
  const printer = new RepeatPrinter('exact');
  const via = viaStates(slice).map((state) => printer.print(slice.stateInBulk(state), variable));
  return { from, via, to: print(slice.final, options), condition, witness };
}

/** The fragments of the condition that are precautions, with the holes named as in `sequentText`. */
export function precautionTexts(slice: Slice): string[] {
  const { start, fragments, precautions } = slice.condition;
  if (precautions.size === 0) return [];
  const { options } = new HoleNames(slice);
  print(start.root, options);
  return fragments.map((fragment) => printCondition([fragment], options)).slice(-precautions.size);
}

export function sequentTerms(slice: Slice): SequentTerms {
  const { derivation, kept } = slice;
  const { start, fragments } = slice.condition;
  const { store } = derivation.graph;
  const names = new HoleNames(slice);
  const rename = (hole: Operator): Operator =>
    store.signature.variable(names.of(hole), sortOfVariable(hole));
  const termOf = (tree: View | Term): Term =>
    foldTree<View | Term, Term>(tree, ({ op, count }, args) =>
      store.make(op.role === 'variable' ? rename(op) : op, args, count),
    );
  const from = termOf(start.root);
  const witness = new Map(
    [...names.names.keys()].map((hole) => [rename(hole), start.holes.get(hole)?.witness as Term]),
  );
  const condition = fragments.map((fragment): Fragment => {
    if (fragment.kind === 'equality')
      return { ...fragment, left: termOf(fragment.left), right: termOf(fragment.right) };
    if (fragment.kind === 'sort') return { ...fragment, term: termOf(fragment.term) };
    return { ...fragment, pattern: termOf(fragment.pattern), term: termOf(fragment.term) };
  });
  const via = viaStates(slice).map((state) => termOf(slice.stateInBulk(state)));
  const { equational } = derivation;
  const rules = equational ? [] : kept.map((state) => derivation.steps[state - 1].statement);
  return { from, via, to: termOf(slice.final), condition, witness, equational, rules, termOf };
}
