import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SliceError } from '../errors.js';
import { counted } from '../report/words.js';
import { readInput } from '../source/decode.js';
import { oneLine } from '../source/definitions.js';
import { isFile } from '../source/files.js';
import { scan } from '../source/scanner.js';
import { placeOf } from '../write-file.js';
import { commandJobs, jobsAfterEnd, type CommandJob } from './commands.js';
import { failureOf, taskOf, withFormula, type Job, type Settings } from './job.js';
import { looksLikeManifest, manifestJobs } from './manifest.js';
import type { Sources } from './sources.js';

export interface InputOptions {
  readonly settings: Settings;
  readonly sources: Sources;
  /** The folder of results, which is no input even if it lies inside one. */
  readonly out: string;
  /** Take the commands after `eof` too. They are taken anyway if there is no other job. */
  readonly afterEof: boolean;
  readonly warn: (message: string) => void;
}

/** A Maude file, and the saved traces that were named after it. */
interface Model {
  readonly file: string;
  saved?: string[];
}

const isMaudeName = (file: string): boolean => /\.maude$/i.test(file);

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file will say what is wrong.
    return false;
  }
}

/** Neither UTF-8 nor UTF-16, which has zero bytes. A pipe cannot be read again to find out. */
function isLegacyText(file: string): boolean {
  const bytes = isFile(file) ? readFileSync(file) : undefined;
  return bytes !== undefined && !isUtf8(bytes) && !bytes.includes(0);
}

/** A pasted terminal may show modules and loads too, so the signs of a trace come first. */
function isSavedTrace(file: string, text: string): boolean {
  if (isMaudeName(file)) return false;
  if (/^(result \S+ |Maude> |state 0, )|<maudeml/m.test(text)) return true;
  return !scan(text).some(({ kind }) => kind !== 'flaw' && kind !== 'command');
}

/** The files below a folder, in an order that is the same on every machine. */
function filesIn(root: string, out: string): string[] {
  const [folders, files] = [[root], [] as string[]];
  for (const folder of folders) {
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        if (/^\.|~$|^(Thumbs\.db|desktop\.ini)$/.test(entry.name)) continue;
        if (entry.isDirectory()) {
          if (placeOf(path) !== placeOf(out)) folders.push(path);
        } else if (entry.isFile() || (entry.isSymbolicLink() && !isFolder(path))) files.push(path);
      }
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new SliceError('bad-input', `cannot read the folder ${folder} (${code})`);
    }
  }
  const padded = (path: string): string => path.replace(/\d+/g, (n) => n.padStart(20, '0')) + path;
  return files.sort((a, b) => (padded(a) < padded(b) ? -1 : 1));
}

/** The jobs of all inputs, in order, each with a name of its own. */
export async function readJobs(inputs: readonly string[], options: InputOptions): Promise<Job[]> {
  const { settings, out } = options;
  const parts: (Model | Job[])[] = [];
  let model: Model | undefined;
  for (const input of inputs) {
    if (isFolder(input)) {
      const files = filesIn(input, out);
      const own = model && resolve(model.file);
      const saved = own ? files.filter((file) => !isMaudeName(file) && resolve(file) !== own) : [];
      if (model && saved.length > 0) model.saved = (model.saved ?? []).concat(saved);
      else if (files.some(isMaudeName))
        for (const file of files.filter(isMaudeName)) parts.push({ file });
      else throw emptyFolder(input, model !== undefined);
      continue;
    }
    const text = await readInput(input);
    if (input === '-' || looksLikeManifest(input, text)) {
      if (isLegacyText(input)) options.warn(`${input} is not UTF-8, and is read as Latin-1`);
      parts.push(manifestJobs(input, text, settings));
      model = undefined;
    } else if (model && isSavedTrace(input, text)) (model.saved ??= []).push(input);
    else parts.push((model = { file: input }));
  }

  const places = new Set<string>();
  const [jobs, leftOut]: Job[][][] = [[], []];
  for (const part of parts) {
    if (Array.isArray(part)) jobs.push(part);
    else if (part.saved) jobs.push(part.saved.map((saved) => savedJob(part, saved, settings)));
    else {
      const { run, afterEnd } = await ownCommands(part.file, places, options);
      jobs.push(run);
      (options.afterEof ? jobs : leftOut).push(afterEnd);
    }
  }
  const [taken, left] = [jobs.flat(), leftOut.flat()];
  if (taken.length > 0 && left.length > 0)
    options.warn(
      `left out ${counted(left.length, 'command')} after eof or quit, from ${left[0].name} on; --after-eof takes them`,
    );
  return withDistinctNames(withFormula(taken.length > 0 ? taken : left, settings.formula));
}

function emptyFolder(folder: string, afterModel: boolean): SliceError {
  if (afterModel) return new SliceError('bad-input', `the folder ${folder} holds no saved trace`);
  return new SliceError('bad-input', `the folder ${folder} holds no .maude file`, {
    hint: 'a folder of saved traces comes after their module: maude-slice batch FILE FOLDER',
  });
}

const savedJob = ({ file }: Model, saved: string, settings: Settings): Job => ({
  name: saved,
  task: taskOf(file, { command: 'trace', saved }, settings),
});

/** `places` are those of the commands so far: a file that several inputs load counts once. */
async function ownCommands(
  file: string,
  places: Set<string>,
  { settings, sources, warn }: InputOptions,
): Promise<{ run: Job[]; afterEnd: Job[] }> {
  const unseen = (jobs: readonly CommandJob[]): Job[] =>
    jobs.flatMap(({ place, job }) => (places.has(place) || !places.add(place) ? [] : [job]));
  try {
    const program = await sources.program(file);
    // Text that could not be read may have been a command.
    for (const flaw of [...program.omissions, ...program.skipped.slice(0, 10)]) warn(oneLine(flaw));
    return {
      run: unseen(commandJobs(program, settings)),
      afterEnd: unseen(await jobsAfterEnd(program, settings, sources)),
    };
  } catch (error) {
    return { run: [{ name: file, error: failureOf(error) }], afterEnd: [] };
  }
}

function withDistinctNames(jobs: readonly Job[]): Job[] {
  const taken = new Set<string>();
  const copies = new Map<string, number>();
  return jobs.map((job) => {
    let { name } = job;
    while (taken.has(name)) {
      copies.set(job.name, (copies.get(job.name) ?? 1) + 1);
      name = `${job.name} (${copies.get(job.name)})`;
    }
    taken.add(name);
    return { ...job, name };
  });
}
