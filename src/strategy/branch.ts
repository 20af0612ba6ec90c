import type { Statement } from '../term/theory.js';
import type { Substitution, Term } from '../term/types.js';
import type { StrategyCall } from '../trace/script.js';
import type { Context } from './context.js';
import type { Evidence, Found } from './oracle.js';
import type { Application, Call, Definition, Matching, Strategy } from './strategy.js';

/** How far a branch has come, and under which call. */
export interface Branch {
  readonly term: Term;
  readonly trail: Trail;
  /** The values of the strategy's variables. Each scope is an object of its own. */
  readonly scope: Substitution;
  readonly call: StrategyCall | undefined;
}

/** What a branch did, latest first. Branches share what they did before they parted. */
export type Trail =
  { readonly move: Move; readonly before: Branch; readonly after: Term } | undefined;

export type Move = { readonly evidence: readonly Evidence[] } &
  /** A rule without rewrite fragments for a strategy to solve. Its one piece of evidence tells which. */
  (
    | { readonly kind: 'application'; readonly strategy: Application }
    | {
        readonly kind: 'rule';
        readonly strategy: Application;
        readonly rule: Statement;
        readonly context: Context;
        readonly substitution: Substitution;
        /** One for each rewrite fragment. */
        readonly inner: readonly Branch[];
      }
    | {
        readonly kind: 'match';
        readonly strategy: Matching;
        readonly found: Found;
        /** One for each part of a `matchrew`. */
        readonly inner: readonly Branch[];
      }
    | {
        readonly kind: 'call';
        readonly strategy: Call;
        readonly definition: Definition;
        readonly opens: Substitution;
      }
    | { readonly kind: 'succeeds'; readonly strategy: Strategy; readonly inner: readonly [Branch] }
    | { readonly kind: 'fails'; readonly strategy: Strategy }
  );

export const after = (branch: Branch, move: Move, term = branch.term): Branch => ({
  ...branch,
  term,
  trail: { move, before: branch, after: term },
});

/** A branch of its own, on another term. */
export const aside = (branch: Branch, term: Term, scope = branch.scope): Branch => ({
  term,
  trail: undefined,
  scope,
  call: branch.call,
});

export function movesOf(branch: Branch): NonNullable<Trail>[] {
  const moves: NonNullable<Trail>[] = [];
  for (let { trail } = branch; trail; trail = trail.before.trail) moves.push(trail);
  return moves.reverse();
}
