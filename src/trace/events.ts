import { SliceError } from '../errors.js';
import type { Statement, Theory } from '../term/theory.js';
import type { Operator, Sort, Substitution, Term, Tree } from '../term/types.js';
import { isComputed, type ClosedCalls } from './replay/closed-calls.js';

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
  /** The arguments of the contractum as Maude built them, before any axiom flattened them. */
  groups?(): readonly Term[];
  /** For a rule that Maude printed without its redex: takes the term for that, if it fits. */
  placeAt?(term: Term, solver: Solving | undefined): boolean;
}

/** Finds the first application of a statement on top of a term that agrees with the `known` values. */
export interface Solving {
  application(statement: Statement, redex: Term, known?: Substitution): Event | undefined;
}

/** What `placeAt` found. */
export function placed<T>(found: T | undefined): T {
  if (found) return found;
  throw new SliceError('self-check', 'a rule step of the run fits nowhere in its state');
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
  private readonly lengths = new Map<Operator, Set<number>>();

  /** A heavy run has `closed` calls, and no event for the equations that Maude did not print. */
  constructor(readonly heavy?: { readonly theory: Theory; readonly closed: ClosedCalls }) {}

  /** A table with the same events, to which more can be added. */
  copy(): EventTable {
    const table = new EventTable(this.heavy);
    for (const event of this.equations.values()) table.addEquation(event);
    for (const event of this.remembered.values()) table.addRemembered(event);
    for (const event of [...this.rules.values()].flat()) table.addRule(event);
    for (const event of [...this.memberships.values()].flat()) table.addMembership(event);
    return table;
  }

  addEquation(event: Event): void {
    if (!this.equations.has(event.redex)) this.equations.set(event.redex, event);
    this.activate(event.redex);
  }

  addRemembered(event: Event): void {
    this.remembered.set(event.redex, event);
    this.activate(event.redex);
  }

  addRule(event: Event): void {
    append(this.rules, event);
  }

  addMembership(event: Event): void {
    append(this.memberships, event);
    this.activate(event.redex);
  }

  /** Whether there may be an event for a term with `op` on top. */
  concerns(op: Operator): boolean {
    if (op.id >= this.active.length) this.extendTo(op);
    return this.active[op.id];
  }

  /** The sorts that membership axioms gave the term. */
  sortsOf(term: Term): Sort[] {
    return this.memberships.get(term)?.flatMap(({ statement }) => statement?.sort ?? []) ?? [];
  }

  /** As `concerns`, for a list of that length. It spares making a term of each inner list of a long one. */
  concernsList(op: Operator, length: number): boolean {
    return this.heavy ? this.concerns(op) : !!this.lengths.get(op)?.has(length);
  }

  private activate({ op, args }: Term): void {
    if (op.assoc)
      this.lengths.set(op, (this.lengths.get(op) ?? new Set<number>()).add(args.length));
    this.extendTo(op);
    this.active[op.id] = true;
  }

  private extendTo({ id }: Operator): void {
    const { active, heavy } = this;
    while (active.length <= id)
      active.push(
        !!heavy && mayChange(heavy.theory, heavy.theory.signature.operators[active.length]),
      );
  }
}

function append(table: Map<Term, Event[]>, event: Event): void {
  const events = table.get(event.redex);
  if (events) events.push(event);
  else table.set(event.redex, [event]);
}

function mayChange(theory: Theory, op: Operator): boolean {
  if (op.role === 'variable') return false;
  const tests = op.hook === 'EqualitySymbol' || op.hook === 'SortTestSymbol';
  return (
    tests || isComputed(op) || theory.equationsFor(op).length + theory.membershipsFor(op).length > 0
  );
}
