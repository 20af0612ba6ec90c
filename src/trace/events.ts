import type { Statement } from '../term/theory.js';
import type { Operator, Sort, Term, Tree } from '../term/types.js';

/** A term with the nesting that Maude built it with, before any axiom flattened or collapsed it. */
export interface Nested extends Tree {
  readonly args: readonly Nested[];
  readonly term: Term;
}

/** One thing that Maude did, without its position. Its parts are read only when asked for. */
export interface Event {
  /** Later events have higher numbers; the events of a condition come before its statement's. */
  readonly order: number;
  /** Absent for a built-in. */
  readonly statement: Statement | undefined;
  readonly redex: Term;
  binding(variable: Operator): Term;
  contractum(): Term;
  nestedContractum(): Nested;
}

/**
 * Maude's events by redex. Equations are functions, so one event serves every occurrence of its
 * redex, which is why shared subterms and memo tables need no special case.
 */
export class EventTable {
  readonly equations = new Map<Term, Event>();
  readonly rules = new Map<Term, Event[]>();
  readonly memberships = new Map<Term, Event[]>();
  /** The results that Maude took from a memo table. */
  readonly remembered = new Map<Term, Event>();
  /** The operators on top of some equation's or membership's redex. */
  private readonly active: boolean[] = [];

  addEquation(event: Event): void {
    if (!this.equations.has(event.redex)) this.equations.set(event.redex, event);
    this.activate(event.redex.op);
  }

  addRemembered(event: Event): void {
    this.remembered.set(event.redex, event);
    this.activate(event.redex.op);
  }

  addRule(event: Event): void {
    append(this.rules, event);
  }

  addMembership(event: Event): void {
    append(this.memberships, event);
    this.activate(event.redex.op);
  }

  concerns(op: Operator): boolean {
    return op.id < this.active.length && this.active[op.id];
  }

  /** The sorts that membership axioms gave the term. */
  sortsOf(term: Term): Sort[] {
    return this.memberships.get(term)?.flatMap(({ statement }) => statement?.sort ?? []) ?? [];
  }

  private activate(op: Operator): void {
    while (this.active.length <= op.id) this.active.push(false);
    this.active[op.id] = true;
  }
}

function append(table: Map<Term, Event[]>, event: Event): void {
  const events = table.get(event.redex);
  if (events) events.push(event);
  else table.set(event.redex, [event]);
}
