/**
 * Does a rewrite hold for all values? Variables become fresh constants, the condition becomes axioms,
 * and Maude runs a copy of the module that takes a step only if every instance would.
 *
 *     // With the condition N > 9, `large(N)` gives `true`. Without, it stays as it is, despite an `owise`.
 *     await Prover.assuming(spec, { terms, condition, seconds }, (prover) => prover.reduce(terms));
 */
import { SliceError } from '../../errors.js';
import { resultsOf, unexpected } from '../../maude/driver/evaluate.js';
import { readWarnings } from '../../maude/output/warnings.js';
import { limitError } from '../../maude/process/limits.js';
import { MaudeProcess } from '../../maude/process/process.js';
import type { Specification } from '../../maude/session/specification.js';
import { subterms, variablesOf } from '../../term/store.js';
import { termsOf, type Fragment, type Statement } from '../../term/theory.js';
import type { Operator, Sort, Substitution, Term } from '../../term/types.js';
import { matchesIn } from '../terms/matches.js';
import { operatorLines } from '../theories/restate.js';
import { CautiousTheory } from './cautious-theory.js';
import { openSites } from './deadlock.js';
import { Dialect } from './dialect.js';
import { Hypotheses } from './hypotheses.js';
import { Shapes } from './shapes.js';
import { evaluatedIn, unusedVariables, type Stability } from './stability.js';

const SETTINGS = [
  'print mixfix',
  'print with aliases',
  'print format',
  'show timing',
  'show command',
  'include BOOL',
]
  .map((option) => `set ${option} off .\n`)
  .join('');
const ROUNDS = 16;
const MEMORY_MEGABYTES = 1_024;

/** What is assumed, and about which terms. */
export interface Assumptions {
  readonly terms: readonly Term[];
  readonly condition: readonly Fragment[];
  /** Those of the terms that will be matched. */
  readonly patterns?: readonly Term[];
  /** A term of which only the canonical instances count. */
  readonly canonical?: Term | undefined;
  /** True if a state will have to be shown to be a deadlock. */
  readonly final?: boolean;
  readonly seconds: number;
}

/** A state that a step must lead to, for some values of its `holes`. */
export interface Pattern {
  readonly written: Term;
  readonly reduced: Term;
  readonly holes: ReadonlySet<Operator>;
  /** The holes that a later state has too. */
  readonly recurring: readonly Operator[];
}

/** A rule step that a search found, with the state that it starts from. */
export interface Found {
  readonly state: Term;
  /** Absent for a rewrite that is assumed. */
  readonly rule: Statement | undefined;
}

/** The paper's R with a sequent's variables as constants and its condition as axioms, in a Maude. */
export class Prover {
  private readonly since = performance.now();
  private readonly reduced = new Map<Term, Term>();

  private constructor(
    private readonly spec: Specification,
    private readonly maude: MaudeProcess,
    private readonly dialect: Dialect,
    private readonly shapes: Shapes,
    private readonly hypotheses: Hypotheses,
    private readonly stability: Stability,
    /** For each rule, the predicates that say that it does not apply. */
    private readonly refuters: ReadonlyMap<Statement, readonly string[] | undefined>,
  ) {}

  /** Runs `work` in a Maude of its own, since a symbolic term may well reduce for ever. */
  static async assuming<T>(
    spec: Specification,
    { terms, condition, patterns = [], canonical, final, seconds }: Assumptions,
    work: (prover: Prover) => Promise<T>,
  ): Promise<T> {
    const { session, theory } = spec;
    const memoryMegabytes = Math.min(session.limits.memoryMegabytes, MEMORY_MEGABYTES);
    const declared = await operatorLines(spec);
    const maude = new MaudeProcess(session.maude.path, {
      limits: { ...session.limits, seconds, memoryMegabytes },
    });
    try {
      const dialect = new Dialect(theory);
      const shapes = new Shapes(theory);
      const cautious = new CautiousTheory(dialect, shapes, declared);
      const hypotheses = new Hypotheses(
        dialect,
        shapes,
        (op) => cautious.affirmsEquality(op),
        condition,
      );
      const rules = theory.statements.filter((s) => final && s.kind === 'rule' && s.executable);
      const refuters = new Map(rules.map((rule) => [rule, cautious.alternatives.neverFires(rule)]));
      const prover = new Prover(
        spec,
        maude,
        dialect,
        shapes,
        hypotheses,
        cautious.stability,
        refuters,
      );
      // What matches the pattern of a fragment is a reduced term: `f(X) := f(X)` says that a call is stuck.
      const matched = condition.flatMap((part) => (part.kind === 'match' ? part.pattern : []));
      const lines = cautious.lines(
        [...terms, ...condition.flatMap(termsOf)],
        [...patterns, ...matched],
      );
      await prover.load(`${SETTINGS}mod CAUTIOUS is\n${lines.join('\n')}\nendm`);
      await prover.assume(canonical ? [canonical, ...matched] : matched);
      return await work(prover);
    } finally {
      await maude.close();
    }
  }

  substitute(term: Term, values: Substitution): Term {
    return this.spec.theory.store.substitute(term, values);
  }

  call(op: Operator, ...args: Term[]): Term {
    return this.spec.theory.store.make(op, args);
  }

  size(term: Term): number {
    return this.hypotheses.size(term);
  }

  /** Reduces the terms in one exchange. */
  async reduce(terms: readonly Term[]): Promise<Term[]> {
    const { dialect, reduced } = this;
    const wanted = [...new Set(terms)].filter((term) => !reduced.has(term));
    const commands = wanted.map(
      (term) => `reduce ${dialect.ground(this.hypotheses.resolve(term))} .`,
    );
    const answer = wanted.length > 0 ? await this.ask(commands.join('\n')) : '';
    const results = resultsOf(answer);
    if (results.length !== wanted.length) throw unexpected('reduce', answer);
    wanted.forEach((term, i) => reduced.set(term, this.read(results[i], term.op.kind)));
    return terms.map((term) => reduced.get(term) as Term);
  }

  /** A shortest path of at most `depth` rule steps between two reduced terms. */
  async search(start: Term, goal: Term, depth: number): Promise<Found[] | undefined> {
    const { dialect: d } = this;
    const answer = await this.ask(
      `search [1, ${depth}] ${d.ground(start)} =>* ${d.ground(goal)} .`,
    );
    const [, number] = /^Solution 1 \(state (\d+)\)/m.exec(answer) ?? [];
    if (number === undefined) return undefined;
    const [path, labels] = await Promise.all(
      ['', 'labels '].map((what) => this.ask(`show path ${what}${number} .`)),
    );
    const states = [...path.matchAll(/^state \d+, \S+: (.*)$/gm)].slice(0, -1);
    const names = labels.trim().split('\n');
    return states.map(([, text], i) => ({
      state: this.read(text, start.op.kind),
      rule: d.theory.statements.find(({ id }) => d.name('rule', id) === names[i]),
    }));
  }

  /** The texts of at most `most` terms that match the pattern, and that the rule makes of `start`. */
  async results(
    start: Term,
    rule: Statement | undefined,
    pattern: Pattern,
    most: number,
  ): Promise<string[]> {
    const { dialect: d } = this;
    const premises =
      rule?.condition.flatMap(({ kind }) => (kind === 'rewrite' ? 'all *' : [])) ?? [];
    const step = rule
      ? d.name('rule', rule.id) + (premises.length ? `{${premises.join(', ')}}` : '')
      : 'idle';
    const { text, guard } = this.patternText(pattern);
    // The search for a premise need not end, so it is not asked for a second solution.
    const bound = premises.length ? 1 : most;
    const strategy = `${step} ; (match ${text}${guard && ` s.t. ${guard}`})`;
    return resultsOf(await this.ask(`srewrite [${bound}] ${d.ground(start)} using ${strategy} .`));
  }

  /** The values of the pattern's holes in one of its `results`. */
  async match(pattern: Pattern, result: string): Promise<Substitution> {
    const { text, guard } = this.patternText(pattern);
    const { dialect: d } = this;
    // Maude prints a list flat, and its commas can then be taken for an operator's.
    const subject = result.includes(d.name('stuck'))
      ? result
      : d.ground(this.read(result, pattern.reduced.op.kind));
    const answer = await this.ask(
      `match [1] ${text} <=? ${subject}${guard && ` such that ${guard}`} .`,
    );
    const [match] = matchesIn(answer, (value, kind) => this.read(value, kind));
    if (!match) throw unexpected('match', answer);
    return match;
  }

  /** A part of the state, around where the rule may apply, that reduces further in some instance. */
  async unsettledAround(rule: Statement, state: Term): Promise<Term | undefined> {
    for (const part of this.stability.partsAround(rule, state))
      if (!(await this.isSettled(part))) return part;
    return undefined;
  }

  /** True if a reduced `state |= p` is true in every instance, or else in none. */
  async hasValue(result: Term, holds: boolean): Promise<boolean> {
    if (result.op.hook === 'SystemTrue') return holds;
    return !holds && (this.shapes.isRigid(result.op) || this.isSettled(result));
  }

  /** A part of a sliced deadlock at which some rule may apply, in some instance. */
  async liveSite(state: Term): Promise<Term | undefined> {
    const { dialect: d } = this;
    for (const site of openSites(d.theory, state)) {
      if (!this.shapes.isInert(site.op) && !(await this.isSettled(site))) return site;
      // A list that collapses is no longer at this site, but at one of those below it.
      const words = d.theory.rulesFor(site.op).flatMap((rule) => this.refuters.get(rule) ?? '');
      if (words.includes('')) return site;
      const commands = words.map((word) => `reduce ${d.call(word, d.ground(site))} .`);
      const results = resultsOf(await this.ask(commands.join('\n')));
      if (results.filter((result) => result === d.yes).length < words.length) return site;
    }
    return undefined;
  }

  private async isSettled(term: Term): Promise<boolean> {
    const { dialect: d, stability } = this;
    if (!stability.isDeclared(term.op)) return false;
    const answer = await this.ask(`reduce ${stability.question(term.op, d.ground(term))} .`);
    return resultsOf(answer)[0] === d.yes;
  }

  /** What a slice spells out must be there in every instance. What a hole stands for may reduce. */
  private patternText({ written, reduced, holes, recurring }: Pattern): {
    text: string;
    guard: string;
  } {
    const { dialect: d, stability } = this;
    const textOf = (term: Term): string =>
      d.text(term, (v) => (holes.has(v) ? v.name : d.constant(v)));
    const spelled = new Set(subterms(written).map(({ op }) => op));
    const used = [...recurring, ...variablesOf(reduced).filter((v) => !holes.has(v))];
    const guards = stability
      .fragileParts([reduced], unusedVariables(reduced, used))
      .filter(({ op }) => spelled.has(op))
      .map((part) => stability.settled(part.op, textOf(part)));
    return { text: textOf(reduced), guard: guards.join(' /\\ ') };
  }

  private async assume(canonical: readonly Term[]): Promise<void> {
    const { dialect: d, hypotheses, stability } = this;
    const load = (): Promise<void> => {
      this.reduced.clear();
      const settled = [...new Set(canonical.flatMap(evaluatedIn))]
        .filter(({ op }) => op.role === 'symbol' && !this.shapes.isInert(op))
        .flatMap((part) => stability.canonical(part.op, d.ground(hypotheses.resolve(part))));
      const axioms = [...hypotheses.axioms, ...settled];
      if (axioms.length === 0) return Promise.resolve();
      return this.load(`mod ASSUMED is\nincluding CAUTIOUS .\n${axioms.join('\n')}\nendm`);
    };
    for (let round = 0; round < ROUNDS; round++) {
      for (const calls of hypotheses.equalCalls()) {
        if ((await this.isSettled(calls[0])) && (await this.isSettled(calls[1])))
          hypotheses.equateArguments(calls);
      }
      await this.reduce(hypotheses.terms());
      const learnt = hypotheses.learn((term) => this.reduced.get(term) as Term);
      if (learnt || round === 0) await load();
      if (!learnt) return;
    }
  }

  private read(text: string, kind?: Sort): Term {
    return this.dialect.read(this.spec.terms, text, kind);
  }

  private async load(module: string): Promise<void> {
    await this.ask(`${module}\nshow summary .`);
  }

  /** A statement that Maude dropped or misread could make a falsehood provable. */
  private async ask(commands: string): Promise<string> {
    // Maude's clock leaves out the time that we take between its answers.
    const { limits } = this.maude;
    if (performance.now() - this.since > limits.seconds * 1000) throw limitError('seconds', limits);
    const answer = await this.maude.ask(commands);
    const grave = readWarnings(answer).find(({ message }) =>
      /parse|token|ambiguous|syntax error|unpatchable/.test(message),
    );
    if (grave)
      throw new SliceError(
        'self-check',
        `Maude refused part of the prover's module: ${grave.message}`,
        { excerpt: grave.detail },
      );
    return answer;
  }
}
