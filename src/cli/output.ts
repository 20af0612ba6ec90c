import { join } from 'node:path';
import { SliceError } from '../errors.js';
import { libraryFolders } from '../maude/process/locate.js';
import type { Session } from '../maude/session/session.js';
import type { Query } from '../trace/query.js';
import { placeOf, refuseToReplace, writeAtomically } from '../write-file.js';

/** The user's files, Maude, and the files of its library that it loads. */
function filesReadBy({ program, maude }: Session): string[] {
  const loaded = program.parts.flatMap((part) =>
    part.kind === 'directive' ? (/^s?load (\S+)$/.exec(part.text)?.[1] ?? []) : [],
  );
  const library = libraryFolders(maude.path).flatMap((folder) =>
    ['prelude', ...loaded].map((name) => join(folder, `${name}.maude`)),
  );
  return [...program.files.map(({ path }) => path), maude.path, ...library];
}

/** Refuses, before the run starts, outputs that would take the place of an input or of each other. */
export function checkOutputs(
  session: Session,
  query: Query,
  output: string | undefined,
  programSlice: string | undefined,
): void {
  const places = [output ?? '-', programSlice].map((f) => (f && f !== '-' ? placeOf(f) : f));
  if (places[0] === places[1]) {
    throw new SliceError('bad-input', 'the program slice and the report need a place each', {
      hint: 'give --program-slice and --output different files',
    });
  }
  const inputs = [...filesReadBy(session), ...(query.command === 'trace' ? [query.saved] : [])];
  ['--output', '--program-slice'].forEach((flag, i) => {
    const place = places[i];
    if (place && place !== '-') refuseToReplace(flag, [place], inputs);
  });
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
