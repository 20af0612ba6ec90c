import { SliceError } from '../../errors.js';
import { isUnknown, type Answers, type Oracle } from '../../strategy/oracle.js';
import { strategyText } from '../../strategy/print.js';
import type { Application } from '../../strategy/strategy.js';
import { disjoint } from '../../term/overlap.js';
import { print } from '../../term/print.js';
import { SortTable } from '../../term/sorts.js';
import { foldTerm, subterms, variablesOf } from '../../term/store.js';
import { termsOf, type Fragment, type Theory } from '../../term/theory.js';
import {
  isVariable,
  sortOfVariable,
  subsort,
  type Operator,
  type Substitution,
  type Term,
  type Tree,
} from '../../term/types.js';
import { checkHeap, limitError } from '../process/limits.js';
import type { Specification } from '../session/specification.js';
import { prefix, resultsOf, unexpected } from './evaluate.js';
import type { Recorder } from './record.js';
import { certain, Questions, type Question } from './strategy-questions.js';

const FIRST_ANSWERS = 8;
/** The pattern of a match that is only there for its condition. */
const ANYTHING = 'MAUDE-SLICE-ANY';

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

/** Answers by Maude's commands. */
export class CommandOracle implements Oracle {
  rewrites = 0;
  private readonly questions: Questions;
  private readonly sorts = new SortTable();
  private readonly hasMemberships: boolean;
  private readonly texts = new Map<Term, string>();
  private readonly deadline: number;
  /** True if the run's term has variables. */
  private readonly open: boolean;

  constructor(
    private readonly spec: Specification,
    private readonly command: 'srewrite' | 'dsrewrite',
    /** The run's term, which the conditions of a call are tried on. */
    private readonly start: Term,
    recorder?: Recorder,
  ) {
    this.questions = new Questions(spec, recorder);
    this.hasMemberships = spec.theory.statements.some(({ kind }) => kind === 'membership');
    this.open = subterms(start).some(isUnknown);
    this.deadline = performance.now() + spec.session.maude.millisecondsLeft;
  }

  apply(application: Application, subject: Term, wanted = FIRST_ANSWERS): Answers<Term> {
    const { label, top, given } = application;
    const values = given.map(([variable, value]) => `${variable.id}=${value.id}`);
    return this.questions.ask(`apply ${subject.id} ${label ?? ''} ${top} ${values.join()}`, () => {
      this.requireClosed(given.map(([, value]) => value));
      return this.solutions(strategyText(application), subject, wanted);
    });
  }

  run(strategy: string, subject: Term): Answers<Term> {
    return this.questions.ask(`run ${subject.id} ${strategy}`, () =>
      this.solutions(strategy, subject, 1),
    );
  }

  match(
    pattern: Term,
    condition: readonly Fragment[],
    subject: Term,
    extension: boolean,
  ): Answers<Substitution> {
    const { theory } = this.spec;
    if (condition.length === 0 && this.isPlainMatch(pattern, subject, extension))
      return certain([new Map(pattern.ground ? [] : [[pattern.op, subject]])]);
    const name = extension ? 'xmatch' : 'match';
    const parts = condition.map((fragment) => [
      fragment.kind === 'sort' ? fragment.sort.name : fragment.kind,
      termsOf(fragment).map(({ id }) => id),
    ]);
    return this.questions.ask(`${name} ${pattern.id} ${subject.id} ${parts.join()}`, () => {
      const terms = [pattern, ...condition.flatMap(termsOf)];
      this.requireClosed(terms);
      if (!extension && !this.open && !this.hasMemberships && disjoint(theory, pattern, subject))
        return undefined;
      const guard = condition.map((fragment) => this.fragmentText(fragment)).join(' /\\ ');
      const problem = `${this.text(pattern)} <=? ${this.text(subject)}${guard && ` such that ${guard}`}`;
      return {
        command: (bound) => `${name} [${bound}] ${problem} .`,
        read: (answer) => this.matchers(answer, variablesOf(...terms)),
        first: FIRST_ANSWERS,
      };
    });
  }

  solve(condition: readonly Fragment[]): Answers<Substitution> {
    const { store, signature } = this.spec.theory;
    let leaf = this.start;
    while (leaf.args.length > 0) [leaf] = leaf.args;
    if (condition.length === 0) return certain([new Map()]);
    return this.match(
      store.constant(signature.variable(ANYTHING, leaf.op.kind)),
      condition,
      leaf,
      false,
    );
  }

  reduce(term: Term): Answers<Term> {
    return this.questions.ask(`reduce ${term.id}`, () => ({
      command: () => `reduce ${this.text(term)} .`,
      read: (answer) => this.results(answer, term, true),
      first: 1,
    }));
  }

  watch(): void {
    const { limits } = this.spec.session;
    checkHeap(limits);
    if (performance.now() > this.deadline) throw limitError('seconds', limits);
  }

  /** True if the pattern is the subject itself, or a variable whose sort its operators give it. */
  private isPlainMatch(pattern: Term, subject: Term, extension: boolean): boolean {
    if (extension) return false;
    if (!isVariable(pattern)) return pattern === subject && pattern.ground;
    return !this.hasMemberships && subsort(this.sorts.of(subject), sortOfVariable(pattern.op));
  }

  private solutions(strategy: string, subject: Term, first: number): Question<Term> {
    return {
      command: (bound) => `${this.command} [${bound}] ${this.text(subject)} using ${strategy} .`,
      read: (answer) => this.results(answer, subject, !/^No (more )?solution/m.test(answer)),
      first,
    };
  }

  private results(answer: string, { op }: Term, expected: boolean): Term[] {
    const results = resultsOf(answer);
    this.rewrites += Number([...answer.matchAll(/^rewrites: (\d+)/gm)].at(-1)?.[1] ?? 0);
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
            .filter(([, name]) => !name.startsWith(ANYTHING))
            .map(([, name, value]) => [named(name), terms.read(value, named(name).kind)]),
        ),
    );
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
