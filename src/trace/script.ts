// `frewrite` and strategies rewrite one part of a state, the focus, and reduce what is around it only
// when they leave it. A script lists what they did, in whole states, as plain data.
import type { SourceLocation } from '../errors.js';
import { print } from '../term/print.js';
import type { Fragment, Statement } from '../term/theory.js';
import type { Operator, Substitution, Term } from '../term/types.js';
import type { Event } from './events.js';

/** The elements on each side of a part of a list. In a multiset the side means nothing. */
export interface Others {
  readonly before: readonly Term[];
  readonly after: readonly Term[];
}

/** The part of a state that equations reduce after a step. */
export interface Focus {
  /** How far below the root it is. */
  readonly depth: number;
  /** Present if it is only some elements of the list there. */
  readonly others?: Others | undefined;
  /** True if it is reduced even in a lazy argument, as `matchrew` does. */
  readonly forced: boolean;
}

/** A place in a state, at or below the focus. */
export interface Position {
  /** The subterms below the root that lead there, each with its index among its parent's arguments. */
  readonly path: readonly { readonly term: Term; readonly index: number }[];
  readonly focus: Focus;
}

/** A call of a named strategy, with its arguments reduced. */
export interface StrategyCall {
  readonly name: string;
  readonly args: readonly Term[];
  /** Where the definition that it entered is written. */
  readonly location: SourceLocation | undefined;
}

export const callText = ({ name, args }: StrategyCall): string =>
  args.length > 0 ? `${name}(${args.map((arg) => print(arg)).join(', ')})` : name;

/** A pattern or a rule that matched nowhere that it was tried. */
export interface Obstacle {
  readonly statement: Statement;
  /** `rewritable` leaves out frozen arguments. */
  readonly where: 'top' | 'rewritable' | 'anywhere';
}

/** Values of the strategy's variables, by number. Scope 0 is empty. */
interface Scoped {
  readonly scope: number;
}

export interface RuleAction extends Scoped {
  readonly kind: 'rule';
  readonly at: Position;
  readonly event: Event;
  /** True if the rule's left-hand side cannot be laid over the term at that position. */
  readonly opaque: boolean;
  /** What the strategy gave for variables of the rule, as terms over its own. */
  readonly given: readonly (readonly [Operator, Term])[];
  /** For each rewrite fragment that a strategy solved: the number of its script. */
  readonly fragments: readonly number[];
  readonly call?: StrategyCall | undefined;
}

/** How patterns matched and a condition held, which opens a scope with their variables. */
export interface Solved {
  readonly patterns: readonly Term[];
  readonly condition: readonly Fragment[];
  readonly substitution: Substitution;
  readonly opens: number;
}

/** A test of the term `subject`. */
interface Tested extends Scoped {
  readonly at: Position;
  readonly subject: Term;
  readonly call: StrategyCall | undefined;
  /** Of the definition in which the test is written. */
  readonly location: SourceLocation | undefined;
  /** What a person is told: `sell fails`. Nothing for a match that only takes a term apart. */
  readonly text: string | undefined;
}

/** A test that runs a strategy. */
interface Trial extends Tested {
  /** The text of the test, for Maude. */
  readonly strategy: string;
  /** Those of the scope that it has. */
  readonly variables: readonly Operator[];
}

export type TestAction =
  /** `extension` says that the match chose which elements of a list to take. */
  | ({ readonly kind: 'match'; readonly extension: boolean } & Tested & Solved)
  | ({ readonly kind: 'call'; readonly args: readonly Term[] } & Tested & Solved)
  /** Without a `script` or `obstacles`, the outcome depends on all of the subject. */
  | ({ readonly kind: 'succeeds'; readonly script: number | undefined } & Trial)
  | ({ readonly kind: 'fails'; readonly obstacles: readonly Obstacle[] | undefined } & Trial);

export type Action = RuleAction | TestAction | { readonly kind: 'reduce'; readonly at: Position };

export interface Script {
  readonly kind: 'script';
  /** The run itself, then those inside its tests and rewrite fragments. */
  readonly runs: readonly (readonly Action[])[];
  readonly result: Term;
  /** The message to an external object at which the run was stopped. */
  readonly external?: Term | undefined;
}
