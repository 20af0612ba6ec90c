import type { ModelChecker } from '../maude/driver/model-checker.js';
import type { Fragment, Statement } from '../term/theory.js';
import type { Term } from '../term/types.js';
import type { Fact } from '../trace/goal.js';
import type { Ending } from '../trace/path.js';

/** `from => to if condition`, for all values of all its variables. */
export interface Implication {
  readonly from: Term;
  readonly to: Term;
  readonly condition: readonly Fragment[];
}

/** What a slice claims. A variable that first occurs in `via` or `to` stands for some value. */
export interface Sequent extends Implication {
  readonly via: readonly Term[];
  /** True if `from` reaches `to` by equations alone. */
  readonly equational: boolean;
  /** The rule from each state to the next. Where there is none, the two are equal. */
  readonly rules: readonly (Statement | undefined)[];
  readonly failure?: Failure | undefined;
}

/** The further claim that a formula fails on the run. Its states are counted by the kept steps. */
export interface Failure {
  readonly formula: Term;
  readonly checker: ModelChecker;
  readonly facts: readonly Fact[];
  readonly forever: Ending | undefined;
  /** True if the formula fails on every run with these facts and this ending, as it must. */
  readonly follows: boolean;
}
