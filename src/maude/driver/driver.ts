/**
 * What do we ask Maude, and how? A `Driver` has Maude reduce, rewrite and search in the user's
 * module, traced or not. One does it through the meta-level and one by the ordinary commands. They
 * give the same terms and the same trace, so nothing after them knows which of the two ran.
 *
 *     const reader = new TraceReader(spec.terms, spec.statementsByText);
 *     const [result] = await driverOf(spec).reduce([call], reader);
 */
import type { Fragment } from '../../term/theory.js';
import type { Substitution, Term, Tree } from '../../term/types.js';
import type { Path } from '../../trace/path.js';
import type { Arrow } from '../../trace/query.js';

export type DriverName = 'meta' | 'commands';

/** Takes what Maude's tracer prints during one call, while Maude is still writing it. */
export interface Tracer {
  /** What to leave out, by the words of `set trace ... off`. */
  readonly without?: readonly TraceOption[] | undefined;
  read(lines: string[]): void;
}

export type TraceOption =
  'eqs' | 'mbs' | 'rls' | 'builtin' | 'condition' | 'substitution' | 'rewrite';

export interface Search {
  readonly start: Tree;
  readonly arrow: Arrow;
  readonly pattern: Tree;
  readonly condition: readonly Fragment[];
  /** At least 1. */
  readonly depth: number | undefined;
  /** Counted from 1. */
  readonly solution: number;
}

/** The solution asked for; or else how many there are, and among how many states. */
export type SearchOutcome =
  | { readonly path: Path; readonly substitution: Substitution }
  | { readonly path?: undefined; readonly solutions: number; readonly states: number };

/** Calls may overlap: each is sent at once, and Maude answers them in order. */
export interface Driver {
  readonly name: DriverName;
  /** The canonical form of each term. */
  reduce(terms: readonly Tree[], tracer?: Tracer): Promise<Term[]>;
  /** As Maude's `rewrite`. `steps` is at least 1. */
  rewrite(start: Tree, steps: number | undefined, tracer?: Tracer): Promise<Term>;
  /** Tries the rules until one leads to `to`, and says if one did. Neither state has variables. */
  step(from: Tree, to: Tree, tracer?: Tracer): Promise<boolean>;
  /** Every state that one rule step leads to. */
  successors(state: Tree, tracer?: Tracer): Promise<Term[]>;
  search(search: Search): Promise<SearchOutcome>;
  /** Empties the memo tables, whose entries would hide the steps behind them from the tracer. */
  forget(): void;
}
