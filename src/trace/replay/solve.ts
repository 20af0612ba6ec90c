import type { SortTable } from '../../term/sorts.js';
import type { Statement, Theory } from '../../term/theory.js';
import { subsort, type Operator, type Substitution, type Term } from '../../term/types.js';
import type { Event, EventTable, Solving } from '../events.js';
import { Undecided } from '../graph.js';
import { Matcher, type Context } from './match.js';

/** The normal form of part of a statement. It throws `Undecided` at a call that Maude never made. */
export type Normalise = (statement: Statement, term: Term, values: Substitution) => Term;

/** An event whose result is known, and which has no statement. */
export const plainEvent = (redex: Term, result: Term, order = 0): Event => ({
  order,
  statement: undefined,
  redex,
  binding: () => result,
  contractum: () => result,
});

/**
 * Works out the events of a heavy run that Maude did not print, because each would have held the
 * whole state: which open statement applies to a term, and how it matches.
 */
export class Solver implements Solving {
  private readonly normal = new Set<Term>();
  private readonly classified = new Set<Term>();
  private readonly memberships = new Map<Operator, readonly Statement[]>();

  constructor(
    private readonly theory: Theory,
    private readonly events: EventTable,
    private readonly sorts: SortTable,
    private readonly normalise: Normalise,
  ) {}

  /** The step that Maude takes on top of a term whose operator is open. */
  equationAt(term: Term): Event | undefined {
    if (this.normal.has(term)) return undefined;
    let event = this.test(term);
    for (const equation of this.theory.equationsFor(term.op))
      event ??= this.application(equation, term);
    if (event) this.events.addEquation(event);
    else this.normal.add(term);
    return event;
  }

  /** Enters the membership axioms that apply to a term into the table of events. */
  classify(term: Term): void {
    const { events, memberships } = this;
    let axioms = memberships.get(term.op);
    if (!axioms) memberships.set(term.op, (axioms = this.theory.membershipsFor(term.op)));
    if (axioms.length === 0 || this.classified.has(term)) return;
    this.classified.add(term);
    for (let i = 0; i < axioms.length; i++) {
      const sort = axioms[i].sort as NonNullable<Statement['sort']>;
      if (subsort(this.sorts.of(term), sort)) continue;
      const event = unlessUndecided(() => this.application(axioms[i], term));
      if (!event) continue;
      events.addMembership(event);
      // With its new sort, the term may fit an axiom that it did not fit before.
      this.sorts.forget(term);
      i = -1;
    }
  }

  application(statement: Statement, redex: Term, known?: Substitution): Event | undefined {
    let found: Event | undefined;
    this.applications(statement, redex, known, (event) => !!(found = event));
    return found;
  }

  /** Offers each application to `accept`, until it returns true. */
  applications(
    statement: Statement,
    redex: Term,
    known: Substitution | undefined,
    accept: (event: Event) => boolean,
  ): void {
    const { theory } = this;
    const matcher = new Matcher(theory, this.sorts, new Map(known));
    let undecided = false;
    const offer = (context: Context): boolean => {
      // Maude may have come to another match first, and then never tried this one.
      const outcome = unlessUndecided(() =>
        this.holds(statement, 0, matcher, () => {
          const values = new Map(matcher.values);
          return accept({
            order: 0,
            statement,
            redex,
            binding: (variable) => values.get(variable) as Term,
            contractum: () => context(theory.store.substitute(statement.right, values)),
          });
        }),
      );
      undecided ||= outcome === undefined;
      return outcome === true;
    };
    const attempt = (context: Context): boolean => {
      const before = matcher.values.size;
      if (offer(context)) return true;
      for (const variable of [...matcher.values.keys()].slice(before))
        matcher.values.delete(variable);
      return false;
    };
    const matched =
      statement.kind === 'membership'
        ? matcher.match(statement.left, redex, () => attempt((part) => part))
        : matcher.matchTop(statement.left, redex, attempt);
    if (!matched && undecided) throw new Undecided();
  }

  private holds(statement: Statement, at: number, matcher: Matcher, done: () => boolean): boolean {
    const fragment = statement.condition[at];
    if (!fragment) return done();
    const next = (): boolean => this.holds(statement, at + 1, matcher, done);
    const value = (term: Term): Term => this.normalise(statement, term, matcher.values);
    switch (fragment.kind) {
      case 'equality':
        return value(fragment.left) === value(fragment.right) && next();
      case 'sort':
        return this.sorts.has(value(fragment.term), fragment.sort) && next();
      case 'match':
        return matcher.match(fragment.pattern, value(fragment.term), next);
      case 'rewrite':
        throw new Undecided();
    }
  }

  /** `==`, `=/=` and `::`, which are often put to a whole state. */
  private test(term: Term): Event | undefined {
    const { store, signature } = this.theory;
    const { op, args } = term;
    if (op.hook !== 'EqualitySymbol' && op.hook !== 'SortTestSymbol') return undefined;
    const truth =
      op.hook === 'EqualitySymbol'
        ? (args[0] === args[1]) === (op.name === '_==_')
        : this.sorts.has(args[0], signature.sort(op.hookData as string));
    const constants = signature.hooked(truth ? 'SystemTrue' : 'SystemFalse');
    const constant = constants.find(({ kind }) => kind === op.kind);
    return constant && plainEvent(term, store.constant(constant));
  }
}

export function unlessUndecided<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Undecided) return undefined;
    throw error;
  }
}
