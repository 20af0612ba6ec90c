import { SliceError } from '../../errors.js';
import { STACK_OVERFLOW } from '../process/health.js';
import { limitError, type Limits } from '../process/limits.js';
import type { MaudeProcess } from '../process/process.js';
import type { Session } from '../session/session.js';

/** Nearly all runs are over by then, and never pay for a second Maude. */
const START_MILLISECONDS = 3_000;
const FIRST_PROBE_MILLISECONDS = 1_000;
/** The signal at which Maude reports how far it has got. */
const STATUS_SIGNAL = process.platform === 'linux' ? 'SIGUSR1' : 'SIGINFO';

/**
 * Awaits a traced run. If it takes long, a second Maude runs `command` untraced, which is many times
 * faster. A limit that this untraced run hits is one that the run would hit, so the run fails there and
 * then, before its trace has filled the memory.
 */
export async function withUntracedRun<T>(
  session: Session,
  command: () => string,
  run: Promise<T>,
  most = session.limits.steps,
): Promise<T> {
  const over = new AbortController();
  let untraced: Promise<void> | undefined;
  const timer = setTimeout(() => {
    untraced = runUntraced(session, command, most, over.signal).catch((error: unknown) => {
      // After any other failure of the untraced run, the run only takes longer to reach its limit.
      if (isExhaustion(error, session.limits)) session.maude.stop(error);
    });
  }, START_MILLISECONDS);
  try {
    return await run;
  } finally {
    clearTimeout(timer);
    over.abort();
    await untraced;
  }
}

function isExhaustion(error: unknown, limits: Limits): boolean {
  const reached = [limitError('steps', limits), limitError('memoryMegabytes', limits)];
  const causes = [STACK_OVERFLOW, ...reached.map(({ message }) => message)];
  return error instanceof SliceError && causes.includes(error.message);
}

/** Runs the command from its start for ever longer times, until it ends or passes a limit. */
async function runUntraced(
  session: Session,
  command: () => string,
  most: number,
  signal: AbortSignal,
): Promise<void> {
  const { limits } = session;
  for (let milliseconds = FIRST_PROBE_MILLISECONDS; milliseconds < 2 ** 31;) {
    const { maude } = await session.reopen(session.module, signal);
    const { steps, ended } = await probe(maude, command(), milliseconds).finally(() =>
      maude.close(),
    );
    if (steps > most) throw limitError('steps', limits);
    if (ended) return;
    milliseconds *= Math.max(2, (1.5 * most) / (steps + 1));
  }
}

/**
 * How far Maude gets in that time. It is of no use afterwards: its report goes on to print the
 * whole term, which can take longer, and more stack, than the run.
 */
function probe(
  maude: MaudeProcess,
  command: string,
  milliseconds: number,
): Promise<{ steps: number; ended: boolean }> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => maude.signal(STATUS_SIGNAL), milliseconds);
    maude
      .stream(`set show command off .\n${command}`, (lines) => {
        for (const line of lines) {
          const [, word, count] = /^(total|rewrites): (\d+)/.exec(line) ?? [];
          if (word) resolve({ steps: Number(count), ended: word === 'rewrites' });
        }
      })
      .then(() => resolve({ steps: 0, ended: true }), reject)
      .finally(() => clearTimeout(timer));
  });
}
