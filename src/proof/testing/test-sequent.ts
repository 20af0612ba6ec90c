import { excerptOf, SliceError } from '../../errors.js';
import { prefix } from '../../maude/driver/evaluate.js';
import { extensionText } from '../../maude/driver/extension.js';
import { checkingModule, userModule } from '../../maude/driver/model-checker.js';
import type { Session } from '../../maude/session/session.js';
import type { Specification } from '../../maude/session/specification.js';
import type { SequentTerms } from '../../slice/sequent.js';
import { print } from '../../term/print.js';
import { SizeTable } from '../../term/syntax.js';
import { termsOf } from '../../term/theory.js';
import type { Substitution, Term } from '../../term/types.js';
import { Concretizer } from './concretize.js';
import { Replay } from './replay.js';

export interface TestOptions {
  /** The steps of `counter`, which a strategy cannot take, as rules that it can. */
  readonly counted?: readonly (readonly [Term, Term])[];
  /** How many concretizations to replay, at most. */
  readonly trials?: number;
}

const TRIALS = 60;
/** Fewer are tried for a long slice: about this many characters of states in all. */
const WORK = 6_000_000;
/** A concretization may make a hidden computation endless. It then gets this long, this often. */
const [TRIAL_SECONDS, MOST_TIMEOUTS] = [2, 3];

/**
 * Has Maude replay a slice on its witness and on other terms that meet its condition, and gives how
 * many it replayed. Throws if one of them does not run through the sliced states.
 */
export async function testSequent(
  spec: Specification,
  sequent: SequentTerms,
  { counted = [], trials = TRIALS }: TestOptions = {},
): Promise<number> {
  const { from, via, to, condition, witness } = sequent;
  const sizes = new SizeTable();
  const size = [from, ...via, to].reduce((sum, state) => sum + sizes.of(state), 0);
  const wanted = Math.max(2, Math.min(trials, Math.floor(WORK / size)));
  const others = new Concretizer(spec.theory, witness, [
    from,
    to,
    ...condition.flatMap(termsOf),
  ]).generate(4 * wanted);
  const started = performance.now();
  let session = await openJudge(spec, counted);
  const replays = async (values: Substitution): Promise<boolean> => {
    const real = values === witness;
    const outcome = await new Replay(spec, session, sequent).run(values, real);
    if (outcome.kind === 'failed')
      throw refuted(outcome.start, [...via, to][outcome.at - 1], outcome.at);
    if (real && outcome.kind === 'outside')
      throw refuted(spec.theory.store.substitute(from, witness));
    return outcome.kind === 'replayed';
  };
  try {
    await replays(witness);
    const seconds = TRIAL_SECONDS + (2 * (performance.now() - started)) / 1000;
    let [tried, timeouts] = [1, 0];
    for (const values of others) {
      if (tried >= wanted || timeouts >= MOST_TIMEOUTS) break;
      if (!session.maude.alive) session = await openJudge(spec, counted);
      // Closing Maude is the one way to stop a reduction.
      const timer = setTimeout(() => void session.close(), seconds * 1000);
      session.maude.restartClock();
      try {
        if (await replays(values)) tried++;
      } catch (error) {
        if (session.maude.alive) throw error;
        timeouts++;
      } finally {
        clearTimeout(timer);
      }
    }
    return tried;
  } finally {
    await session.close();
  }
}

/** A second Maude on the same module, which a concretization that never ends may cost us. */
async function openJudge(
  { session }: Specification,
  counted: NonNullable<TestOptions['counted']>,
): Promise<Session> {
  const judge = await session.reopen(userModule(session));
  try {
    if (judge.module !== session.module) await checkingModule(judge);
    const rules = counted.map(([redex, value]) => `rl ${prefix(redex)} => ${prefix(value)} .`);
    const module = rules.length > 0 ? await extensionText(judge, 'MAUDE-SLICE-COUNTER', rules) : '';
    await judge.maude.ask(`${module}\nset show command off .`);
    return judge;
  } catch (error) {
    await judge.close();
    throw error;
  }
}

function refuted(start: Term, missed?: Term, at?: number): SliceError {
  const cause = missed
    ? `this term fits the slice, but does not reach its state after ${at} kept step${at === 1 ? '' : 's'}`
    : "the real run does not meet the slice's condition";
  const lines = [print(start), ...(missed ? [`does not reach ${excerptOf(print(missed))}`] : [])];
  return new SliceError('self-check', `Maude refutes the slice: ${cause}`, {
    excerpt: lines.join('\n'),
    hint: 'unless the equations are not confluent, this is a bug in maude-slice; please report it',
  });
}
