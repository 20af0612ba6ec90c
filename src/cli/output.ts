import { mkdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { SliceError } from '../errors.js';

/** Writes a file whole or not at all. */
export async function writeAtomically(file: string, text: string): Promise<void> {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    // A device or a pipe must be written to, not replaced.
    const existing = await stat(file).catch(() => undefined);
    if (existing && !existing.isFile()) return await writeFile(file, text);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(draft, text);
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    const cause = (error as Error).message.replace(/^\w+: |, \w+ '.*$/g, '');
    throw new SliceError('bad-input', `cannot write ${file}: ${cause}`);
  }
}

/** Sends a result to `file`, or to standard output. */
export async function deliver(text: string, file: string | undefined): Promise<void> {
  if (file !== undefined && file !== '-') return writeAtomically(file, text);
  await new Promise((done) => process.stdout.write(text, done));
}

export function wantsColour(file: string | undefined): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR || file !== undefined) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY === true && TERM !== 'dumb';
}
