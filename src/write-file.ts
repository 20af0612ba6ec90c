import {
  appendFileSync,
  mkdirSync,
  realpathSync,
  renameSync,
  statSync,
  unlinkSync,
  writeFileSync,
  type BigIntStats,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SliceError } from './errors.js';

/** Names for a stream that is open already, behind which there may be a file. */
const OPEN_STREAM = /^\/(?:dev\/(?:stdout|stderr|fd\/)|proc\/)/;

/** The file that `name` was to become, if it is a draft that a killed process left. */
export const targetOfDraft = (name: string): string | undefined =>
  /^(.+)\.\d+\.tmp$/.exec(name)?.[1];

export function cannotWrite(file: string, error: unknown): SliceError {
  const cause = (error as Error).message.replace(/^\w+: |, \w+ '.*$/g, '');
  return new SliceError('bad-input', `cannot write ${file}: ${cause}`);
}

function realOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** Where writing to `path` would land, once the folders that it lacks are made. */
export function placeOf(path: string): string {
  const real = realOf(path);
  if (real || dirname(path) === path) return real ?? path;
  const joined = join(placeOf(dirname(path)), basename(path));
  return realOf(joined) ?? joined;
}

function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The same for every name of a file, links included. A device or a pipe has nothing to lose. */
function identityOf(path: string): string | undefined {
  const stats = statOf(path);
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

/**
 * Refuses outputs that would take the place of an input. `flag` is what named the outputs, and the
 * input `-` is whatever standard input comes from.
 */
export function refuseToReplace(
  flag: string,
  outputs: Iterable<string>,
  inputs: Iterable<string>,
): void {
  const read = new Map<string | undefined, string>();
  for (const input of new Set(inputs))
    read.set(identityOf(input === '-' ? '/dev/stdin' : input), input);
  read.delete(undefined);
  for (const output of outputs) {
    const input = read.get(identityOf(output));
    if (input === undefined) continue;
    const name = input === '-' ? 'the file on standard input' : input;
    throw new SliceError('bad-input', `${flag} would overwrite ${name}, which this run reads`, {
      hint: `give ${flag} another place`,
    });
  }
}

/** Writes a file whole or not at all. It is synchronous, so no signal handler finds it half done. */
export function writeAtomically(file: string, text: string, place = placeOf(file)): void {
  const draft = `${place}.${process.pid}.tmp`;
  try {
    // A device or a pipe must be written to, not replaced.
    const existing = statSync(file, { throwIfNoEntry: false });
    if (OPEN_STREAM.test(file) || existing?.isFile() === false) return appendFileSync(file, text);
    mkdirSync(dirname(place), { recursive: true });
    writeFileSync(draft, text, { mode: existing?.mode });
    renameSync(draft, place);
  } catch (error) {
    try {
      unlinkSync(draft);
    } catch {
      // The draft was never made.
    }
    throw cannotWrite(file, error);
  }
}
