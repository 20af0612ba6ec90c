import { SliceError } from '../../errors.js';
import { isSliceable, queryOf } from '../../source/commands.js';
import { loadProgram, type FileCommand, type Program, type Unit } from '../../source/loader.js';
import { termText } from '../../source/user-text.js';
import { throwOnWarning } from '../output/warnings.js';
import { withDefaults } from '../process/limits.js';
import { findMaude, libraryFolders } from '../process/locate.js';
import { MaudeProcess } from '../process/process.js';
import { Entry } from './enter.js';
import { droppedTexts } from './faults.js';
import type { SessionOptions } from './session.js';

/** All that is wrong with a file and those that it loads. `errors` cost the user some text. */
export interface Diagnosis {
  readonly program: Program;
  readonly errors: readonly SliceError[];
  readonly warnings: readonly SliceError[];
}

/** Has Maude read every module of a file, and parse the terms of its commands. Nothing is run. */
export async function diagnose(file: string, options: SessionOptions): Promise<Diagnosis> {
  const path = findMaude(options.maude);
  const limits = withDefaults(options.limits);
  const start = (): MaudeProcess => new MaudeProcess(path, { limits, signal: options.signal });
  const program = await loadProgram(file, { ...options, libraryFolders: libraryFolders(path) });
  const isOwn = (unit: Unit): boolean => unit.file === program.files[0];
  const commands = program.commands.filter(
    (each) => each.location.file === file && isSliceable(each),
  );
  const faults = new Map<FileCommand, SliceError | undefined>();
  const parseUpTo = async ({ maude }: Entry, line: number): Promise<void> => {
    for (const command of commands) {
      if (command.location.line < line && !faults.has(command))
        faults.set(command, await faultIn(command, maude));
    }
  };
  const entry = await Entry.of(program, start(), {
    start,
    tagging: 'as-written',
    flattens: isOwn,
    before: async (unit, entry) => {
      if (isOwn(unit)) await parseUpTo(entry, unit.file.locate(unit.module.start).line);
    },
  });
  await parseUpTo(entry, Infinity).finally(() => entry.maude.close());
  const { complaints, broken } = entry;
  return {
    program,
    errors: [
      ...program.omissions,
      ...broken.values(),
      ...droppedTexts(complaints).map(({ error }) => error),
      ...[...faults.values()].filter((fault) => fault !== undefined),
    ],
    warnings: [
      ...complaints.flatMap(({ fatal, error }) => (fatal ? [] : [error])),
      ...program.skipped,
    ],
  };
}

async function faultIn(command: FileCommand, maude: MaudeProcess): Promise<SliceError | undefined> {
  try {
    const query = queryOf(command);
    if (!('term' in query) || command.module === undefined) return undefined;
    const answer = await maude.ask(
      `parse in ${command.module} : ${termText(query.term, 'the term')} .`,
    );
    // What makes a module unusable has been said of the module.
    if (!/unusable|unpatchable/.test(answer)) throwOnWarning(answer, 'the term', query.term);
    return undefined;
  } catch (error) {
    if (!(error instanceof SliceError) || !maude.alive) throw error;
    if (error.code === 'unsupported') return undefined;
    return new SliceError(error.code, error.message, {
      location: command.location,
      hint: error.hint,
    });
  }
}
