import { SliceError } from '../../errors.js';
import { readWarnings } from '../../maude/diagnostics.js';
import { resultsOf, unexpected } from '../../maude/evaluate.js';
import { MaudeProcess } from '../../maude/process.js';
import type { Specification } from '../../maude/specification.js';
import { termsOf, type Fragment } from '../../term/theory.js';
import type { Term } from '../../term/types.js';
import { operatorLines } from '../restate.js';
import { CautiousTheory } from './cautious-theory.js';
import { Dialect } from './dialect.js';
import { Hypotheses } from './hypotheses.js';
import { Shapes } from './shapes.js';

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
const ROUNDS = 6;
const MEMORY_MEGABYTES = 1_024;

/** The paper's R with a sequent's variables as constants and its condition as axioms, in a Maude. */
export class Prover {
  private constructor(
    private readonly spec: Specification,
    private readonly maude: MaudeProcess,
    readonly dialect: Dialect,
    private readonly hypotheses: Hypotheses,
  ) {}

  /** Runs `work` in a Maude of its own, since a symbolic term may well reduce for ever. */
  static async assuming<T>(
    spec: Specification,
    {
      terms,
      condition,
      seconds,
    }: { terms: readonly Term[]; condition: readonly Fragment[]; seconds: number },
    work: (prover: Prover) => Promise<T>,
  ): Promise<T> {
    const { session, theory } = spec;
    const memoryMegabytes = Math.min(session.limits.memoryMegabytes, MEMORY_MEGABYTES);
    const maude = new MaudeProcess(session.maude.path, {
      limits: { ...session.limits, seconds, memoryMegabytes },
    });
    try {
      const dialect = new Dialect(theory);
      const shapes = new Shapes(theory);
      const cautious = new CautiousTheory(dialect, shapes, await operatorLines(spec));
      const hypotheses = new Hypotheses(
        dialect,
        shapes,
        (op) => cautious.affirmsEquality(op),
        condition,
      );
      const prover = new Prover(spec, maude, dialect, hypotheses);
      const lines = cautious.lines([...terms, ...condition.flatMap(termsOf)]);
      await prover.load(`${SETTINGS}mod CAUTIOUS is\n${lines.join('\n')}\nendm`);
      for (let round = 0; round < ROUNDS && condition.length > 0; round++) {
        if (!hypotheses.learn(await prover.reducer(hypotheses.terms()))) break;
        await prover.load(
          `mod ASSUMED is\nincluding CAUTIOUS .\n${[...hypotheses.axioms].join('\n')}\nendm`,
        );
      }
      return await work(prover);
    } finally {
      await maude.close();
    }
  }

  /** Reduces the terms in one exchange, and gives the way to look each up. */
  async reducer(terms: readonly Term[]): Promise<(term: Term) => Term> {
    const { dialect } = this;
    const distinct = [...new Set(terms)];
    const commands = distinct.map(
      (term) => `reduce ${dialect.ground(this.hypotheses.resolve(term))} .`,
    );
    const answer = await this.ask(commands.join('\n'));
    const results = resultsOf(answer);
    if (results.length !== distinct.length) throw unexpected('reduce', answer);
    const reduced = new Map(
      distinct.map((term, i) => [term, dialect.read(this.spec.terms, results[i], term.op.kind)]),
    );
    return (term) => reduced.get(term) as Term;
  }

  /** Whether a `search` or `srewrite` command has a solution. */
  async solves(command: string): Promise<boolean> {
    return /^Solution 1\b/m.test(await this.ask(command));
  }

  private async load(module: string): Promise<void> {
    await this.ask(`${module}\nshow summary .`);
  }

  /** A statement that Maude dropped or misread could make a falsehood provable. */
  private async ask(commands: string): Promise<string> {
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
