import { constants, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { SliceError } from '../../errors.js';
import { isFile } from '../../source/files.js';

/** The folder that `setup` unpacks Maude into. */
export function installFolder(): string {
  return resolve(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'maude-slice', 'maude');
}

function foldersIn(variable: string | undefined): string[] {
  return (variable ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => resolve(folder));
}

/** The program that a shell would run for `name`. */
export function findProgram(name: string): string | undefined {
  const candidates = name.includes('/')
    ? [resolve(name)]
    : foldersIn(process.env.PATH).map((folder) => join(folder, name));
  return candidates.find((path) => isFile(path, constants.X_OK));
}

const supersededFile = (): string => join(installFolder(), 'supersedes');

/** Tells a program from one that later takes its place. */
function stampOf(program: string): string {
  const { size, mtimeMs } = statSync(program);
  return `${realpathSync(program)} ${size} ${mtimeMs}\n`;
}

/** Has the copy from `setup` go before the Maude that is now on PATH, for as long as that one stays. */
export function preferOwnCopy(): void {
  const onPath = findProgram('maude');
  if (onPath) writeFileSync(supersededFile(), stampOf(onPath));
}

function unnamedMaude(): string | undefined {
  const [onPath, own] = [findProgram('maude'), findProgram(join(installFolder(), 'maude'))];
  if (!onPath || !own) return onPath ?? own;
  const marker = supersededFile();
  return isFile(marker) && readFileSync(marker, 'utf8') === stampOf(onPath) ? own : onPath;
}

/** Like `findMaude`, but undefined if no Maude was named and none is installed. */
export function lookForMaude(explicit?: string): string | undefined {
  const named = explicit || process.env.MAUDE_BIN;
  if (!named) return unnamedMaude();
  const path = findProgram(named) ?? findProgram(resolve(named));
  if (path) return path;
  const origin = explicit ? '--maude' : 'MAUDE_BIN';
  const cause = isFile(named) ? 'is not executable' : 'was not found';
  throw new SliceError('maude-failed', `Maude ${cause} at ${named}, which ${origin} names`, {
    hint: `give ${origin} the path of the Maude program, or leave it out and run: maude-slice setup`,
  });
}

/** The path of Maude: `explicit`, else MAUDE_BIN, else on PATH, else the copy from `setup`. */
export function findMaude(explicit?: string): string {
  const path = lookForMaude(explicit);
  if (path) return path;
  throw new SliceError('maude-failed', 'Maude was not found', {
    hint: 'run `maude-slice setup`, or name your Maude with --maude or MAUDE_BIN',
  });
}

/** The folders in MAUDE_LIB, as absolute paths. */
export function maudeLib(): string[] {
  return foldersIn(process.env.MAUDE_LIB);
}

/** Where `load` looks for a file that is not beside the one that loads it. */
export function libraryFolders(maude: string): string[] {
  const home = dirname(realpathSync(maude));
  return [...maudeLib(), home, join(home, '..', 'share', 'maude'), join(home, 'usr/share/maude')];
}
