// Which steps did `frewrite` or a strategy take? Maude's tracer does not say where a step was taken,
// and shows a strategy's failed branches beside the good one. So the control is followed here: `fair`
// goes through the state as `frewrite` does, and `search` runs a strategy with Maude asked about each
// rule application and test. Both end in a script, which the derivation replays.
//
//   srewrite c(1) using (ten | one) ; dbl ; match c(4)      rule one, rule dbl, match c(4)
import type { SourceLocation } from '../errors.js';
import { termsOf, type Fragment } from '../term/theory.js';
import type { Operator, Term } from '../term/types.js';

/** The application of the rules with a label, or of `all` rules. */
export interface Application {
  readonly kind: 'application';
  readonly label: string | undefined;
  readonly top: boolean;
  readonly given: readonly (readonly [Operator, Term])[];
  /** One for each rewrite fragment of the rule. */
  readonly strategies: readonly Strategy[];
}

/** `match`, `xmatch` or `amatch` by its prefix; with parts, the `matchrew` of that prefix. */
export interface Matching {
  readonly kind: 'match';
  readonly prefix: '' | 'x' | 'a';
  readonly pattern: Term;
  readonly condition: readonly Fragment[];
  readonly parts: readonly { readonly variable: Operator; readonly strategy: Strategy }[];
}

export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Term[];
}

/** `test ? success : failure`, of which `try` and `or-else` are cases. */
export interface Conditional {
  readonly kind: 'conditional';
  readonly test: Strategy;
  readonly success: Strategy;
  readonly failure: Strategy;
}

export interface Unary {
  readonly kind: '*' | '+' | '!' | 'one' | 'not' | 'test';
  readonly body: Strategy;
}

export type Strategy =
  | { readonly kind: 'idle' | 'fail' }
  | { readonly kind: ';' | '|'; readonly parts: readonly Strategy[] }
  | Application
  | Matching
  | Call
  | Conditional
  | Unary;

/** An `sd` or `csd` statement. */
export interface Definition {
  readonly head: Call;
  readonly body: Strategy;
  readonly condition: readonly Fragment[];
  readonly location?: SourceLocation | undefined;
}

export const IDLE: Strategy = { kind: 'idle' };

export const definitionsOf = (
  definitions: readonly Definition[],
  { name, args }: Call,
): Definition[] =>
  definitions.filter(
    ({ head }) =>
      head.name === name &&
      head.args.length === args.length &&
      head.args.every((pattern, i) => pattern.op.kind === args[i].op.kind),
  );

function partsOf(strategy: Strategy): readonly Strategy[] {
  if (strategy.kind === 'application') return strategy.strategies;
  if (strategy.kind === 'match') return strategy.parts.map((part) => part.strategy);
  if (strategy.kind === 'conditional') return [strategy.test, strategy.success, strategy.failure];
  if ('body' in strategy) return [strategy.body];
  return 'parts' in strategy ? strategy.parts : [];
}

/** A strategy with those inside it, and with those that these definitions give its calls. */
function allIn(root: Strategy, definitions: readonly Definition[]): Strategy[] {
  const found = new Set([root]);
  for (const strategy of found) {
    for (const part of partsOf(strategy)) found.add(part);
    if (strategy.kind === 'call')
      for (const { body } of definitionsOf(definitions, strategy)) found.add(body);
  }
  return [...found];
}

/** The terms that a strategy is written with. */
export const termsIn = (root: Strategy): Term[] =>
  allIn(root, []).flatMap((strategy) => {
    if (strategy.kind === 'application') return strategy.given.map(([, term]) => term);
    if (strategy.kind === 'call') return strategy.args;
    return strategy.kind === 'match'
      ? [strategy.pattern, ...strategy.condition.flatMap(termsOf)]
      : [];
  });

/** Whether a branch of the strategy can be cut off by data that it never reads, as under `one` and `!`. */
export const commits = (definitions: readonly Definition[], strategy: Strategy): boolean =>
  allIn(strategy, definitions).some(({ kind }) => kind === 'one' || kind === '!');
