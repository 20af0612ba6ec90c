import { SliceError } from '../../errors.js';
import type { Sort, Term } from '../../term/types.js';
import type { SavedText } from './saved-text.js';

/** A state of a saved trace: text for Maude to parse, or a term if the format is unambiguous. */
export type ListedState = {
  /** Where it starts in the saved text. */
  readonly at: number;
  /** The label of the rule that leaves it. */
  readonly label?: string | undefined;
  readonly deadlock?: boolean;
} & (WrittenState | { readonly term: Term });

export interface WrittenState {
  readonly text: string;
  readonly kind: Sort | undefined;
  /** Nothing marks the end of a path's last state. These are the shorter lengths that it may have. */
  readonly ends?: readonly number[];
}

/** A rule as a saved trace spells it out. Its sides are absent if the module cannot express them. */
export interface ListedRule {
  readonly at: number;
  readonly label: string | undefined;
  readonly sides: readonly [Term, Term] | undefined;
}

/** What a saved trace says, before Maude has looked at it. */
export interface Listing {
  readonly states: readonly ListedState[];
  /** For a counterexample, the first state of its loop. */
  readonly loop?: number;
  /** For a Trace term, the rule from the last state listed to the one left out. */
  readonly lastRule?: ListedRule;
}

/** A trace that starts at `at`. Reading it is put off, since only one in a file is wanted. */
export interface Candidate {
  readonly at: number;
  read(): Listing;
}

export const WRONG_MODULE = 'was the trace made with this module? Choose another with --module';

/** Runs `resolve`, which looks names up in the module. Here a name it lacks is the input's fault. */
export function resolving<T>(saved: SavedText, at: number, where: string, resolve: () => T): T {
  try {
    return resolve();
  } catch (error) {
    if (!(error instanceof SliceError) || error.code !== 'self-check') throw error;
    throw saved.error(at, `${where}, ${error.message}`, WRONG_MODULE);
  }
}
