export type Arrow = '*' | '+' | '1' | '!';

/** A run to explain. Terms are in the syntax of the user's module. */
export type Query = Run & {
  /** For a run of rules: observe where this LTL formula first fails. */
  readonly formula?: string | undefined;
};

type Run =
  | { readonly command: 'reduce'; readonly term: string }
  | { readonly command: 'rewrite'; readonly term: string; readonly steps?: number | undefined }
  | {
      readonly command: 'search';
      readonly term: string;
      readonly pattern: string;
      readonly suchThat?: string | undefined;
      readonly arrow?: Arrow | undefined;
      readonly depth?: number | undefined;
      /** Counted from 1. */
      readonly solution?: number | undefined;
    }
  | {
      readonly command: 'frewrite' | 'erewrite';
      readonly term: string;
      readonly steps?: number | undefined;
      readonly gas?: number | undefined;
    }
  | {
      readonly command: 'srewrite' | 'dsrewrite';
      readonly term: string;
      readonly strategy: string;
      /** Counted from 1. */
      readonly solution?: number | undefined;
    }
  | {
      readonly command: 'check';
      readonly term: string;
      readonly formula: string;
      /** A shortest counterexample where the failure is finite, and else a shortened lasso. */
      readonly shortest?: boolean | undefined;
    }
  | {
      readonly command: 'trace';
      /** The file that holds what Maude printed, or `-` for standard input. */
      readonly saved: string;
      /** What Maude printed, if it is not to be read from `saved`. */
      readonly text?: string | undefined;
    };

/** Where a derivation came from. */
export interface Provenance {
  readonly file: string;
  readonly module: string;
  readonly driver: 'meta' | 'commands';
  readonly query: Query;
}
