/**
 * Can Maude refute a slice? `concretize` fills its holes with other values, `replay` has Maude run each
 * term through the sliced states, and `judge-failure` asks whether the formula fails there too.
 *
 *     await testClaim(spec, sequentTerms(slice)); // { tried: 60, modelChecked: 0 }, or throws with the term
 */
import { excerptOf, SliceError } from '../../errors.js';
import { prefix } from '../../maude/driver/evaluate.js';
import { extensionText } from '../../maude/driver/extension.js';
import { SecondMaude } from '../../maude/driver/propositions/second-maude.js';
import type { Session } from '../../maude/session/session.js';
import type { Specification } from '../../maude/session/specification.js';
import type { SequentTerms } from '../../slice/sequent.js';
import { print } from '../../term/print.js';
import { SizeTable } from '../../term/syntax.js';
import { termsOf } from '../../term/theory.js';
import type { Substitution, Term } from '../../term/types.js';
import type { Failure, Sequent } from '../sequent.js';
import type { ScriptClaim } from '../strategy/claim.js';
import { Concretizer } from './concretize.js';
import { failingRun, modelCheckerRefutes } from './judge-failure.js';
import { Replay, type Replayed } from './replay.js';

export interface TestOptions {
  /** The steps of `counter`, which a strategy cannot take, as rules that it can. */
  readonly counted?: readonly (readonly [Term, Term])[];
  /** How many concretizations to replay, at most. */
  readonly trials?: number;
}

export interface Tested {
  /** How many concretizations were replayed, the real run among them. */
  readonly tried: number;
  /** On how many of them the model checker found a counterexample. */
  readonly modelChecked: number;
}

type Claim = SequentTerms & Pick<Sequent, 'failure'> & { readonly script?: ScriptClaim };

const TRIALS = 60;
/** So many concretizations are generated for each that is wanted, since the condition rules some out. */
const CANDIDATES = 4;
/** Fewer are tried for a long slice: about this many characters of states in all. */
const WORK = 6_000_000;
/** A concretization may make a hidden computation endless. It then gets this long, this often. */
const [TRIAL_SECONDS, MOST_TIMEOUTS] = [2, 3];

/** As `testClaim`, for those who only want to know how many concretizations Maude replayed. */
export const testSequent = async (...args: Parameters<typeof testClaim>): Promise<number> =>
  (await testClaim(...args)).tried;

/**
 * Has Maude replay a slice on its witness and on other terms that meet its condition. Throws if one
 * of them does not run through the sliced states, or does not fail the formula that it should.
 */
export async function testClaim(
  spec: Specification,
  claim: Claim,
  { counted = [], trials = TRIALS }: TestOptions = {},
): Promise<Tested> {
  const { from, via, to, condition, witness } = claim;
  const sizes = new SizeTable();
  const size = [from, ...via, to].reduce((sum, state) => sum + sizes.of(state), 0);
  const wanted = Math.max(2, Math.min(trials, Math.floor(WORK / size)));
  const related = [from, to, ...condition.flatMap(termsOf)];
  const others = new Concretizer(spec.theory, witness, related).generate(CANDIDATES * wanted);
  const maude = new SecondMaude(spec.session, (session) => addCounterRules(session, counted));
  const judge = new Judge(spec, claim, maude);
  try {
    await judge.real();
    let timeouts = 0;
    for (const values of others) {
      if (judge.tried >= wanted || timeouts >= MOST_TIMEOUTS) break;
      if (!(await judge.other(values))) timeouts++;
    }
    return { tried: judge.tried, modelChecked: judge.modelChecked };
  } finally {
    await maude.close();
  }
}

async function addCounterRules(
  session: Session,
  counted: NonNullable<TestOptions['counted']>,
): Promise<void> {
  const rules = counted.map(([redex, value]) => `rl ${prefix(redex)} => ${prefix(value)} .`);
  if (rules.length > 0)
    await session.maude.ask(await extensionText(session, 'MAUDE-SLICE-COUNTER', rules));
}

/** Puts concretizations to a second Maude, which one that never ends may cost us. */
class Judge {
  tried = 0;
  modelChecked = 0;
  private seconds = TRIAL_SECONDS;
  /** How often the model checker may still fail to end. */
  private patience = MOST_TIMEOUTS - 1;

  constructor(
    private readonly spec: Specification,
    private readonly claim: Claim,
    private readonly maude: SecondMaude,
  ) {}

  /** The real run has no time limit but the user's, and sets the one for the others. */
  async real(): Promise<void> {
    const { spec, claim } = this;
    const started = performance.now();
    const run = await this.replay(await this.maude.open(), claim.witness);
    if (!run) {
      const start = spec.theory.store.substitute(claim.from, claim.witness);
      throw refuted("the real run does not meet the slice's condition", start);
    }
    this.seconds += (2 * (performance.now() - started)) / 1000;
    await this.confirm(run);
    this.tried = 1;
    if (this.modelChecked === 0) this.patience = 0;
  }

  /** Gives false if Maude came to no end. */
  async other(values: Substitution): Promise<boolean> {
    const run = await this.maude.within(this.seconds, (session) => this.replay(session, values));
    return run === false || (run !== undefined && this.confirm(run));
  }

  /** Gives false for values that do not meet the condition. */
  private async replay(session: Session, values: Substitution): Promise<Replayed | false> {
    const { spec, claim } = this;
    const outcome = await new Replay(spec, session, claim, claim.script).run(
      values,
      values === claim.witness,
    );
    if (outcome.kind !== 'failed') return outcome.kind === 'replayed' && outcome;
    const { start, at, test } = outcome;
    if (test)
      throw refuted(
        'this term fits the slice, but fails a test of the strategy',
        start,
        excerptOf(test),
      );
    throw refuted(
      `this term fits the slice, but does not reach its state after ${at} kept step${at === 1 ? '' : 's'}`,
      start,
      `does not reach ${excerptOf(print([...claim.via, claim.to][at - 1]))}`,
    );
  }

  private async confirm(run: Replayed): Promise<boolean> {
    const { failure } = this.claim;
    const ended =
      !failure || (await this.modelCheck(failure, run)) || (await this.follow(failure, run));
    if (ended) this.tried++;
    return ended;
  }

  private async modelCheck(failure: Failure, { start }: Replayed): Promise<boolean> {
    if (this.patience === 0) return false;
    const fails = await this.maude.within(this.seconds, (session) =>
      modelCheckerRefutes(session, failure, start),
    );
    if (fails === false) {
      const satisfied = `satisfies ${print(failure.formula)}`;
      throw refuted('this term fits the slice, but the formula holds of it', start, satisfied);
    }
    if (fails) this.modelChecked++;
    else this.patience--;
    return fails === true;
  }

  private async follow(failure: Failure, { start, states }: Replayed): Promise<boolean> {
    const steps = this.claim.rules.length > 0 ? states : [];
    const strategy = failingRun(this.spec.theory, failure, steps);
    const answer = await this.maude.within(this.seconds, ({ maude }) =>
      maude.ask(`dsrewrite [1] ${prefix(start)} using ${strategy} .`),
    );
    if (answer === undefined || !/^No solution/m.test(answer))
      return /^Solution 1/m.test(answer ?? '');
    throw refuted('this term fits the slice, but its run does not fail the formula', start);
  }
}

function refuted(cause: string, start: Term, ...lines: string[]): SliceError {
  return new SliceError('self-check', `Maude refutes the slice: ${cause}`, {
    excerpt: [print(start), ...lines].join('\n'),
    hint: 'unless the equations are not confluent, this is a bug in maude-slice; please report it',
  });
}
