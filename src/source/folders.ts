import { realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { isFile } from './files.js';
import { wordSet } from './lexer.js';

/** The files that come with Maude. They must match its version, so Maude finds them itself. */
const STANDARD_FILES = wordSet(`prelude
  model-checker file socket process time linear machine-int metaInterpreter smt term-order prng`);
const EXTENSIONS = ['', '.maude', '.fm', '.obj'];

/** The name of the file of Maude's own that a `load` of `name` may mean. */
export function standardFile(name: string): string | undefined {
  const bare = basename(name, '.maude');
  return STANDARD_FILES.has(bare) ? bare : undefined;
}

/** One name for a file, by whichever path it is reached. */
export function identify(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    // A pipe, such as /dev/stdin, has no other name.
    return resolve(path);
  }
}

/**
 * Maude's stack of working folders, which `cd`, `pushd` and `load` change. Maude starts in the real
 * folder of the first file, and from there on takes `..` to undo the last name, link or not.
 */
export class Folders {
  private readonly given: string;
  private readonly home: string;
  private stack: string[];

  constructor(
    file: string,
    private readonly libraries: readonly string[],
  ) {
    this.given = dirname(file);
    this.home = identify(this.given);
    this.stack = [this.home];
  }

  /** Follows a command if it changes the folder. One that fails changes nothing. */
  obey(keyword: string, name: string): void {
    if (keyword === 'popd' && this.stack.length > 1) this.stack.pop();
    if (keyword !== 'cd' && keyword !== 'pushd') return;
    const folder = this.resolve(name);
    if (!isFolder(folder)) return;
    if (keyword === 'cd') this.stack.pop();
    this.stack.push(folder);
  }

  /** The absolute path of the file that `load name` reads. */
  find(name: string): string | undefined {
    const libraries = name.includes('/') || standardFile(name) ? [] : this.libraries;
    const paths = [
      this.resolve(name),
      // Other ways to read `..` after a link, for a Maude that was started in another folder.
      ...(name.includes('..') ? [this.shown(this.current), identify(this.current)] : []).map(
        (folder) => resolve(folder, name),
      ),
      ...libraries.map((folder) => resolve(folder, name)),
    ];
    return paths
      .flatMap((path) => EXTENSIONS.map((end) => path + end))
      .find((path) => isFile(path));
  }

  /** Does `work` in the folder of a file. A `cd` lasts only to the end of the file that has it. */
  async inFolderOf(path: string, work: () => Promise<void>): Promise<void> {
    const outer = this.stack;
    this.stack = [...outer, dirname(path)];
    await work();
    this.stack = outer;
  }

  /** An absolute path as the user would write it: by way of the folder that they named. */
  shown(path: string): string {
    const steps = relative(this.home, path);
    const short = join(this.given, steps);
    const far =
      !isAbsolute(this.given) && this.libraries.includes(dirname(path)) && /^\.\./.test(steps);
    return !far && identify(short) === identify(path) ? short : path;
  }

  private get current(): string {
    return this.stack[this.stack.length - 1];
  }

  private resolve(name: string): string {
    return resolve(this.current, name.replace(/^~(?=\/|$)/, homedir));
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
