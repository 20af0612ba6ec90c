import type { Fragment, Theory } from '../term/theory.js';
import { collapses, isVariable, type Substitution, type Term } from '../term/types.js';
import type { Event } from '../trace/events.js';
import { sitesOf } from '../trace/replay/rewrite.js';
import { contextOf, placesOf, topOf, type Context } from './context.js';
import type { Application } from './strategy.js';

/** Maude's answers to one question, in its order. They are fetched as they are wanted. */
export interface Answers<T> {
  at(index: number): Promise<T | undefined>;
  /** Has Maude find that many answers again under its tracer, and gives the rules that it applied. */
  trace(count: number, rulesOnly?: boolean): Promise<readonly Event[]>;
}

/** What only Maude can say. No term that is given has a variable of the strategy left in it. */
export interface Oracle {
  /** How many rewrites Maude has taken for its answers. */
  readonly rewrites: number;
  /** `wanted` is how many results are likely to be wanted. */
  apply(application: Application, subject: Term, wanted?: number): Answers<Term>;
  match(
    pattern: Term,
    condition: readonly Fragment[],
    subject: Term,
    extension: boolean,
  ): Answers<Substitution>;
  solve(condition: readonly Fragment[]): Answers<Substitution>;
  reduce(term: Term): Answers<Term>;
  /** The solutions of a whole strategy, given as text. */
  run(strategy: string, subject: Term): Answers<Term>;
  /** Throws if a limit has been reached. */
  watch(): void;
}

/** A variable of the run's term, which is read as a constant. */
export const isUnknown = ({ op }: Term): boolean => op.role === 'literal' && !op.hook;

/** The first `count` answers to a question, on which a branch relies. */
export interface Evidence {
  readonly answers: Answers<unknown>;
  readonly count: number;
}

export interface Answer<T> {
  readonly value: T;
  readonly evidence: Evidence;
}

export async function* each<T>(answers: Answers<T>): AsyncGenerator<Answer<T>> {
  for (let count = 1; ; count++) {
    const value = await answers.at(count - 1);
    if (value === undefined) return;
    yield { value, evidence: { answers, count } };
  }
}

export async function reduced(oracle: Oracle, term: Term): Promise<Answer<Term>> {
  const answers = oracle.reduce(term);
  return { value: (await answers.at(0)) as Term, evidence: { answers, count: 1 } };
}

export function substituted(
  { store }: Theory,
  condition: readonly Fragment[],
  values: Substitution,
): Fragment[] {
  const put = (term: Term): Term => store.substitute(term, values);
  return condition.map((fragment) => {
    if (fragment.kind === 'equality')
      return { ...fragment, left: put(fragment.left), right: put(fragment.right) };
    const term = put(fragment.term);
    return fragment.kind === 'sort'
      ? { ...fragment, term }
      : { ...fragment, term, pattern: put(fragment.pattern) };
  });
}

/** Where a pattern is tried: on the subject, on it with extension, or so on each subterm. */
export type Reach = 'top' | 'extension' | 'rewritable' | 'anywhere';

export interface Found {
  /** Around the part of the subject that matched. */
  readonly context: Context;
  readonly portion: Term;
  /** True if that is only part of a list, or of an `iter` term. */
  readonly partial: boolean;
  /** The values that were given, and those that the match adds. */
  readonly substitution: Substitution;
  readonly evidence: Evidence;
}

/** The matches of a pattern with a condition in a subject. Maude is asked about all places at once. */
export class Matches {
  readonly questions: readonly { term: Term; context: Context; answers: Answers<Substitution> }[];
  private readonly pattern: Term;

  constructor(
    private readonly theory: Theory,
    oracle: Oracle,
    wanted: { readonly pattern: Term; readonly condition: readonly Fragment[] },
    private readonly values: Substitution,
    subject: Term,
    reach: Reach,
    extension = reach !== 'top',
  ) {
    const pattern = (this.pattern = theory.store.substitute(wanted.pattern, values));
    const condition = substituted(theory, wanted.condition, values);
    const flexible = isVariable(pattern) || collapses(pattern.op);
    const onTop = reach === 'top' || reach === 'extension';
    this.questions = (onTop ? [topOf(subject)] : [...sitesOf(subject, reach === 'anywhere')])
      .filter(({ term: { op } }) => (flexible ? op.kind === pattern.op.kind : op === pattern.op))
      .map((site) => {
        const { term } = site;
        const answers = oracle.match(
          pattern,
          condition,
          term,
          extension && (term.op.assoc || term.op.iter),
        );
        return { term, context: contextOf(site), answers };
      });
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Found> {
    for (const { term, context, answers } of this.questions) {
      const seen = new Set<string>();
      for await (const { value, evidence } of each(answers)) {
        // Maude gives a match once for each place in the list that has it.
        const key = Array.from(value.values(), ({ id }) => id).join();
        if (seen.has(key)) continue;
        seen.add(key);
        const portion = this.theory.store.substitute(this.pattern, value);
        const substitution = new Map([...this.values, ...value]);
        for (const place of placesOf(portion, term, context))
          yield { context: place, portion, partial: portion !== term, substitution, evidence };
      }
    }
  }
}
