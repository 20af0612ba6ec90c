import { excerptOf, SliceError } from '../../errors.js';
import { limitError, outOfMemory, type Limits } from './limits.js';

const OLDEST = '3.2';
const START_SECONDS = 20;

/** How long Maude may take to start. That is not the job's own time, so it gets a second at least. */
export const secondsToStart = ({ seconds }: Limits): number =>
  Math.min(Math.max(seconds, 1), START_SECONDS);

/** The hint for a Maude that is too old for what it is asked to do. */
export const GET_NEWER_MAUDE = 'run `maude-slice setup --upgrade` to get a newer one';

export const STACK_OVERFLOW = 'Maude overflowed its stack';

/** Whether a version such as `3.5.1` is `wanted` or later. An alpha release counts as the latest. */
export function isAtLeast(version: string, wanted: string): boolean {
  if (!/^\d/.test(version)) return true;
  // `localeCompare` would do, but loading its tables takes as long as a small run.
  const [have, want] = [version, wanted].map((text) =>
    text.split('.').map((part) => parseInt(part)),
  );
  const first = want.findIndex((part, i) => part !== (have[i] ?? 0));
  return first < 0 || have[first] > want[first];
}

function versionIn(output: string): string | undefined {
  return /^\s*Maude (\d+(?:\.\d+)+|alpha\S+)/im.exec(output)?.[1];
}

export function notMaude(path: string, output: string): SliceError {
  return new SliceError('maude-failed', `${path} does not answer as Maude does`, {
    excerpt: excerptOf(output),
    hint: 'name the Maude program with --maude or MAUDE_BIN',
  });
}

/** Why a program is given up that has not greeted us in time. */
export function silenceError(path: string, output: string, limits: Limits): SliceError {
  if (limits.seconds > START_SECONDS) return startUpError(path, output) ?? notMaude(path, output);
  const message = `${limitError('seconds', limits).message} before ${path} answered`;
  const hint = 'if that is not Maude, name Maude with --maude or MAUDE_BIN; else raise --timeout';
  return (
    startUpError(path, output) ??
    new SliceError('limit', message, { excerpt: excerptOf(output), hint })
  );
}

/** What is wrong with a Maude that printed `output` as it started, if the output shows it. */
export function startUpError(path: string, output: string): SliceError | undefined {
  const version = versionIn(output);
  if (version && !isAtLeast(version, OLDEST)) {
    return new SliceError('maude-failed', `Maude ${version} at ${path} is too old`, {
      hint: `Maude ${OLDEST} or later is needed: ${GET_NEWER_MAUDE}`,
    });
  }
  const hint = 'set MAUDE_LIB to the folder with the prelude.maude that came with this Maude';
  if (/unable to locate file: \S*prelude/.test(output)) {
    return new SliceError('maude-failed', `Maude at ${path} cannot find its prelude`, { hint });
  }
  const warning = /^Warning: .*/m.exec(output)?.[0];
  if (!warning) return undefined;
  return new SliceError(
    'maude-failed',
    `Maude at ${path} cannot load its prelude, which is damaged or from another version`,
    { excerpt: excerptOf(warning), hint },
  );
}

/** The version in Maude's banner. Throws if this Maude cannot be used. */
export function readBanner(path: string, output: string): string {
  const error = startUpError(path, output);
  if (error) throw error;
  const version = versionIn(output);
  if (!version) throw notMaude(path, output);
  return version;
}

/** How a process ended, and the last that it printed. */
export interface Ending {
  readonly exitCode: number | undefined;
  readonly signal: string | undefined;
  readonly output: string;
}

/** Why a Maude ended that was not asked to. */
export function deathError({ exitCode, signal, output }: Ending, limits: Limits): SliceError {
  if (output.includes('Fatal error: stack overflow')) {
    return new SliceError('maude-failed', STACK_OVERFLOW, {
      hint: 'the equations may recurse without end; if they do not, raise --max-memory',
    });
  }
  if (/bad_alloc|out of memory|cannot (re)?allocate|failed to map segment/i.test(output)) {
    return outOfMemory(limits);
  }
  if (signal && !['SIGSEGV', 'SIGABRT', 'SIGBUS'].includes(signal)) {
    return new SliceError('maude-failed', `Maude was killed by ${signal}`, {
      hint: signal === 'SIGKILL' ? 'the system may have run out of memory' : undefined,
    });
  }
  const how = signal ? `crashed with ${signal}` : `ended unexpectedly with status ${exitCode}`;
  return new SliceError('maude-failed', `Maude ${how}`, { excerpt: excerptOf(output) });
}
