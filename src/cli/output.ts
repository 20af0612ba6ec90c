import { writeAtomically } from '../write-file.js';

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
