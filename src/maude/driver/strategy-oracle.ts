import { SliceError } from '../../errors.js';
import type { Answers, Oracle } from '../../strategy/oracle.js';
import { strategyText, type Application } from '../../strategy/strategy.js';
import { print } from '../../term/print.js';
import { foldTerm, subterms, variablesOf } from '../../term/store.js';
import { termsOf, type Fragment, type Theory } from '../../term/theory.js';
import type { Operator, Substitution, Term, Tree } from '../../term/types.js';
import type { Event } from '../../trace/events.js';
import { checkHeap, limitError } from '../process/limits.js';
import type { Specification } from '../session/specification.js';
import { prefix, resultsOf, unexpected } from './evaluate.js';
import { exchange } from './exchange.js';
import type { Recorder } from './record.js';
import { otherModulesExcluded } from './reflection.js';

/** How many answers are asked for at first, and how many times more whenever those run out. */
const BATCH = 8;

/** The term with each list that has equations left flat, so that Maude reduces no part of it alone. */
export function flatText(theory: Theory, term: Term): string {
  const flattens = ({ op, args }: Term): boolean =>
    op.assoc &&
    args.length > 2 &&
    (op.hook !== undefined || theory.equationsFor(op).length > 0) &&
    // Maude could take the commas for an operator.
    !theory.signature.named('_`,_').some((comma) => comma !== op && comma.kind === op.kind);
  if (!subterms(term).some(flattens)) return prefix(term);
  return prefix(
    foldTerm<Tree>(term, new Map(), (part, args) => ({
      op: flattens(part) ? { ...part.op, assoc: false } : part.op,
      args,
      count: part.count,
    })),
  );
}

/** Answers by Maude's commands, each of which it is sent once. */
export class CommandOracle implements Oracle {
  private readonly questions = new Map<string, Answers<unknown>>();
  private readonly texts = new Map<Term, string>();
  private readonly deadline: number;
  /** True if the run's term has variables. */
  private readonly open: boolean;

  constructor(
    private readonly spec: Specification,

    private readonly command: 'srewrite' | 'dsrewrite',
    /** The run's term, which the conditions of a call are tried on. */
    private readonly start: Term,
    private readonly recorder?: Recorder,
  ) {
    this.open = subterms(start).some(isUnknown);
    this.deadline = performance.now() + spec.session.maude.millisecondsLeft;
  }

  apply(application: Application, subject: Term): Answers<Term> {
    this.requireClosed(application.given.map(([, value]) => value));
    return this.solutions(strategyText(application), subject, BATCH);
  }

  run(strategy: string, subject: Term): Answers<Term> {
    return this.solutions(strategy, subject, 1);
  }

  match(
    pattern: Term,
    condition: readonly Fragment[],
    subject: Term,
    extension: boolean,
  ): Answers<Substitution> {
    const terms = [pattern, ...condition.flatMap(termsOf)];
    this.requireClosed(terms);
    const guard = condition.map((fragment) => this.fragmentText(fragment)).join(' /\\ ');
    const problem = `${this.text(pattern)} <=? ${this.text(subject)}${guard && ` such that ${guard}`}`;
    const command = extension ? 'xmatch' : 'match';
    return this.ask(
      `${command} ${problem}`,
      (bound) => `${command} [${bound}] ${problem} .`,
      (answer) => this.matchers(answer, variablesOf(...terms)),
      BATCH,
    );
  }

  solve(condition: readonly Fragment[]): Answers<Substitution> {
    let leaf = this.start;
    while (leaf.args.length > 0) [leaf] = leaf.args;
    return this.match(this.spec.theory.store.constant(this.anyOf(leaf)), condition, leaf, false);
  }

  reduce(term: Term): Answers<Term> {
    const command = `reduce ${this.text(term)} .`;
    return this.ask(
      command,
      () => command,
      (answer) => this.results(answer, term, true),
      2,
    );
  }

  watch(): void {
    const { limits } = this.spec.session;
    checkHeap(limits);
    if (performance.now() > this.deadline) throw limitError('seconds', limits);
  }

  private anyOf({ op }: Term): Operator {
    return this.spec.theory.signature.variable('MAUDE-SLICE-ANY', op.kind);
  }

  private solutions(strategy: string, subject: Term, first: number): Answers<Term> {
    const problem = `${this.text(subject)} using ${strategy}`;
    return this.ask(
      problem,
      (bound) => `${this.command} [${bound}] ${problem} .`,
      (answer) => this.results(answer, subject, !/^No (more )?solution/m.test(answer)),
      first,
    );
  }

  private results(answer: string, { op }: Term, expected: boolean): Term[] {
    const results = resultsOf(answer);
    if (expected && results.length === 0) throw unexpected('a step of the strategy', answer);
    return results.map((text) => this.spec.terms.read(text, op.kind));
  }

  private matchers(answer: string, variables: readonly Operator[]): Substitution[] {
    const { terms } = this.spec;
    // Maude 3.2 calls a matcher of `xmatch` a solution.
    const [head, ...matchers] = answer.split(/^(?:Matcher|Solution) \d+$/m);
    if (matchers.length === 0 && !/^No match|before it is bound/m.test(head))
      throw unexpected('a test of the strategy', answer);
    const named = (name: string): Operator =>
      variables.find((variable) => variable.name === name) ?? terms.read(name).op;
    return matchers.map(
      (text) =>
        new Map(
          Array.from(text.matchAll(/^(\S+) --> (.*)$/gm))
            .filter(([, name]) => !name.startsWith('MAUDE-SLICE-ANY'))
            .map(([, name, value]) => [named(name), terms.read(value, named(name).kind)]),
        ),
    );
  }

  private ask<T>(
    key: string,
    command: (bound: number) => string,
    read: (answer: string) => T[],
    first: number,
  ): Answers<T> {
    let answers = this.questions.get(key);
    if (!answers) this.questions.set(key, (answers = this.answers(command, read, first)));
    return answers as Answers<T>;
  }

  private answers<T>(
    command: (bound: number) => string,
    read: (answer: string) => T[],
    first: number,
  ): Answers<T> {
    const { maude } = this.spec.session;
    const fetch = (bound: number): { bound: number; found: Promise<T[]> } => {
      const found = exchange(maude, command(bound)).then(read);
      // The question is sent ahead of its turn, which may never come.
      found.catch(() => undefined);
      return { bound, found };
    };
    let batch = fetch(first);
    const traces = new Map<number, Promise<readonly Event[]>>();
    return {
      async at(index) {
        for (;;) {
          const { bound, found } = batch;
          const values = await found;
          if (index < values.length || values.length < bound) return values[index];
          if (batch.bound === bound) batch = fetch(bound * BATCH);
        }
      },
      trace: (count) => {
        if (!traces.has(count)) traces.set(count, this.trace(command(count)));
        return traces.get(count) as Promise<readonly Event[]>;
      },
    };
  }

  private async trace(command: string): Promise<readonly Event[]> {
    const { recorder } = this;
    const rules: Event[] = [];
    if (!recorder) return rules;
    await exchange(this.spec.session.maude, otherModulesExcluded(this.spec) + command, {
      read(lines) {
        recorder.read(lines);
        for (const event of recorder.reader.rules.splice(0)) rules.push(event);
      },
    });
    return rules;
  }

  private text(term: Term): string {
    let text = this.texts.get(term);
    if (!text) this.texts.set(term, (text = `(${flatText(this.spec.theory, term)})`));
    return text;
  }

  private fragmentText(fragment: Fragment): string {
    if (fragment.kind === 'equality')
      return `${this.text(fragment.left)} = ${this.text(fragment.right)}`;
    const term = this.text(fragment.term);
    return fragment.kind === 'sort'
      ? `${term} : ${fragment.sort.name}`
      : `${this.text(fragment.pattern)} := ${term}`;
  }

  /** A variable of the run's term stands for itself there, but in a pattern Maude would bind it. */
  private requireClosed(terms: readonly Term[]): void {
    const unknown = this.open && subterms(...terms).find(isUnknown);
    if (!unknown) return;
    throw new SliceError(
      'unsupported',
      `the strategy passes on ${print(unknown)}, a variable of the term`,
      {
        hint: 'put a constant in its place',
      },
    );
  }
}

const isUnknown = ({ op }: Term): boolean => op.role === 'literal' && !op.hook;
