import { mkdirSync, renameSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { SliceError } from './errors.js';

/** The file that `name` was to become, if it is a draft that a killed process left. */
export const targetOfDraft = (name: string): string | undefined =>
  /^(.+)\.\d+\.tmp$/.exec(name)?.[1];

export function cannotWrite(file: string, error: unknown): SliceError {
  const cause = (error as Error).message.replace(/^\w+: |, \w+ '.*$/g, '');
  return new SliceError('bad-input', `cannot write ${file}: ${cause}`);
}

/** Writes a file whole or not at all. It is synchronous, so no signal handler finds it half done. */
export function writeAtomically(file: string, text: string): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    // A device or a pipe must be written to, not replaced.
    const existing = statSync(file, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) return writeFileSync(file, text);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, text);
    renameSync(draft, file);
  } catch (error) {
    try {
      unlinkSync(draft);
    } catch {
      // The draft was never made.
    }
    throw cannotWrite(file, error);
  }
}
