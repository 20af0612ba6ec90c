import { realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join } from 'node:path';
import type { SliceError, SourceLocation } from '../errors.js';
import { readText } from './decode.js';
import { isFile } from './files.js';
import { wordSet } from './lexer.js';
import type { ScannedModule } from './scan-module.js';
import { scan, type Item } from './scanner.js';
import { SourceFile } from './source-file.js';
import { tokenize } from './user-text.js';

/** A command that a file holds. It is never run. */
export interface FileCommand {
  /** In full: `reduce` for `red`, `rewrite` for `rew`. */
  readonly keyword: string;
  /** What stands between the keyword and the full stop, bounds and `in M :` too, without comments. */
  readonly text: string;
  /** The module that Maude would run it in. */
  readonly module: string | undefined;
  readonly location: SourceLocation;
  /** As the `parts` option, this loads only what Maude has read when it meets the command. */
  readonly partsBefore: number;
}

/** A module or view of the user's. */
export interface Unit {
  readonly kind: 'unit';
  readonly file: SourceFile;
  readonly module: ScannedModule;
  /** The tag of its first statement; the others follow in order. */
  readonly firstTag: number;
  /** What `set include` and the like add to its imports. */
  readonly implicitImports: readonly string[];
}

/** A line of our own for Maude: loading a standard library, or setting an import option. */
export interface Directive {
  readonly kind: 'directive';
  readonly text: string;
}

/** A file with all that it loads, in the order in which Maude would read it. */
export interface Program {
  readonly file: string;
  readonly parts: readonly (Unit | Directive)[];
  readonly commands: readonly FileCommand[];
  /** The module that is current at the end; in a file of commands only, that of the last. */
  readonly current: string | undefined;
  /** Why each of Full Maude's modules cannot be used. */
  readonly refused: ReadonlyMap<string, SliceError>;
  /** Loads that failed and comments that hide a module: the likely cause if a module is missing. */
  readonly omissions: readonly SliceError[];
  /** Other text that was skipped. */
  readonly skipped: readonly SliceError[];
  /** An unclosed comment over the last module, which leaves the default module in doubt. */
  readonly hiddenEnd: SliceError | undefined;
}

export interface LoadOptions {
  readonly libraryFolders?: readonly string[] | undefined;
  /** Load the model checker even if no module imports it. */
  readonly modelChecker?: boolean | undefined;
  /** Keep only this many of the files' modules and directives. */
  readonly parts?: number | undefined;
}

/** The files that come with Maude. They must match its version, so Maude finds them itself. */
const STANDARD_FILES = wordSet(`
  model-checker file socket process time linear machine-int metaInterpreter smt term-order prng`);
const MODEL_CHECKER_MODULES = [
  'MODEL-CHECKER',
  'SATISFACTION',
  'LTL',
  'LTL-SIMPLIFIER',
  'SAT-SOLVER',
];
const LOAD_MODEL_CHECKER = 'load model-checker';
const EXTENSIONS = ['', '.maude', '.fm', '.obj'];
const IMPORT_OPTION =
  /^(?:oo include|include|protect|extend|generate-by) ([^\s"`(){}[\],.]+) (on|off)$/;

/** Reads a file and those that it loads. Nothing is run. */
export async function loadProgram(file: string, options: LoadOptions = {}): Promise<Program> {
  const loader = new Loader(options.libraryFolders ?? []);
  await loader.read(file);
  const current = loader.current ?? loader.commands.findLast(({ module }) => module)?.module;
  const { parts, commands, refused, omissions, skipped, hiddenEnd } = loader;
  parts.splice(options.parts ?? parts.length);
  if (lacksModelChecker(parts, options.modelChecker ?? false)) {
    // It goes first, where the user's own modules and options cannot change how it is read.
    const written = parts.findIndex(
      (part) => part.kind === 'directive' && part.text === LOAD_MODEL_CHECKER,
    );
    if (written >= 0) parts.splice(written, 1);
    parts.unshift({ kind: 'directive', text: LOAD_MODEL_CHECKER });
  }
  return { file, parts, commands, current, refused, omissions, skipped, hiddenEnd };
}

function lacksModelChecker(parts: Program['parts'], wanted: boolean): boolean {
  const own = new Set(parts.map((part) => (part.kind === 'unit' ? part.module.name : '')));
  if (own.has('MODEL-CHECKER')) return false;
  for (const part of parts) {
    if (part.kind === 'directive') {
      if (part.text === LOAD_MODEL_CHECKER) return false;
    } else if (
      MODEL_CHECKER_MODULES.some((name) => part.module.mentions.has(name) && !own.has(name))
    ) {
      return true;
    }
  }
  return wanted;
}

/** Modules and views have separate names. */
export function keyOf({ keyword, name }: { keyword: string; name: string }): string {
  return keyword === 'view' ? `view ${name}` : name;
}

class Loader {
  readonly parts: (Unit | Directive)[] = [];
  readonly commands: FileCommand[] = [];
  readonly refused = new Map<string, SliceError>();
  readonly omissions: SliceError[] = [];
  readonly skipped: SliceError[] = [];
  current: string | undefined;
  hiddenEnd: SliceError | undefined;

  /** Unlike `current`, this also follows `reduce in M`, as it would if the commands were run. */
  private commandModule: string | undefined;
  private readonly files = new Map<string, { file: SourceFile; items: readonly Item[] }>();
  private readonly open: string[] = [];
  private readonly latest = new Map<string, ScannedModule>();
  private readonly implicitImports = new Set<string>();
  private readonly standardFiles = new Set<string>();
  private nextTag = 0;

  constructor(private readonly libraryFolders: readonly string[]) {}

  async read(path: string): Promise<void> {
    const file = new SourceFile(path, await readText(path));
    const identity = identify(path);
    const items = scan(file.text);
    this.files.set(identity, { file, items });
    this.open.push(identity);
    for (const item of items) {
      if (item.kind === 'load') await this.follow(file, item);
      else this.add(file, item);
    }
    this.open.pop();
  }

  private add(file: SourceFile, item: Exclude<Item, { kind: 'load' }>): void {
    switch (item.kind) {
      case 'module':
        return this.define(file, item);
      case 'command':
        return this.command(file.locate(item.start), item.keyword, item.text);
      case 'full-maude': {
        const message = `${item.name} is written for Full Maude, which cannot be sliced`;
        const hint =
          'write it in Core Maude, without the enclosing parentheses, or choose another module with --module';
        this.refused.set(keyOf(item), file.errorAt(item.start, message, hint, 'unsupported'));
        if (item.keyword !== 'view') this.select(item.name);
        return;
      }
      case 'flaw': {
        const error = file.errorAt(item.start, item.message);
        (item.hidesModule ? this.omissions : this.skipped).push(error);
        if (item.hidesModule) this.hiddenEnd = error;
        return;
      }
    }
  }

  private select(name: string): void {
    this.current = this.commandModule = name;
    this.hiddenEnd = undefined;
  }

  private define(file: SourceFile, module: ScannedModule): void {
    if (module.keyword !== 'view') this.select(module.name);
    if (this.latest.get(keyOf(module)) === module) return;
    this.latest.set(keyOf(module), module);
    const implicitImports = [...this.implicitImports];
    this.parts.push({ kind: 'unit', file, module, firstTag: this.nextTag, implicitImports });
    this.nextTag += module.statements.length;
  }

  private command(location: SourceLocation, keyword: string, text: string): void {
    const words = tokenize(text);
    const option = keyword === 'set' ? IMPORT_OPTION.exec(words.join(' ')) : null;
    if (option) {
      this.parts.push({ kind: 'directive', text: `set ${option[0]} .` });
      if (option[2] === 'on') this.implicitImports.add(option[1]);
      else this.implicitImports.delete(option[1]);
    } else if (keyword === 'select' && words.length === 1) this.select(words[0]);
    else {
      const at = words[0] === '[' ? words.indexOf(']') + 1 : 0;
      if (words[at] === 'in' && words[at + 2] === ':') this.commandModule = words[at + 1];
      const partsBefore = this.parts.length;
      this.commands.push({ keyword, text, module: this.commandModule, location, partsBefore });
    }
  }

  private async follow(from: SourceFile, load: Extract<Item, { kind: 'load' }>): Promise<void> {
    const path = this.find(load.name, dirname(from.path));
    if (!path) return this.missing(from, load);
    const identity = identify(path);
    const known = this.files.get(identity);
    if (!known) return this.read(path);
    if (load.once) return;
    if (this.open.includes(identity)) {
      const circle = [...this.open.slice(this.open.indexOf(identity)), identity];
      const names = circle.map((member) => basename(member)).join(' -> ');
      throw from.errorAt(
        load.start,
        `circular load: ${names}`,
        'sload skips a file that is already loaded',
      );
    }
    // A second load matters only for the modules that have been redefined since the first.
    for (const item of known.items) if (item.kind === 'module') this.define(known.file, item);
  }

  private missing(from: SourceFile, { name, start }: Extract<Item, { kind: 'load' }>): void {
    const standard = basename(name, '.maude');
    if (standard === 'prelude' || this.standardFiles.has(standard)) return;
    if (STANDARD_FILES.has(standard)) {
      this.standardFiles.add(standard);
      this.parts.push({ kind: 'directive', text: `load ${standard}` });
    } else {
      const hint = 'a relative path starts from the folder of the file that loads it';
      this.omissions.push(from.errorAt(start, `cannot find the file "${name}" to load`, hint));
    }
  }

  private find(name: string, folder: string): string | undefined {
    const expanded = name.startsWith('~/') ? join(homedir(), name.slice(2)) : name;
    const standard = basename(name, '.maude');
    const search = !name.includes('/') && !STANDARD_FILES.has(standard) && standard !== 'prelude';
    const paths = isAbsolute(expanded)
      ? [expanded]
      : [folder, ...(search ? this.libraryFolders : [])].map((base) => within(base, expanded));
    return paths
      .flatMap((path) => EXTENSIONS.map((end) => path + end))
      .find((path) => isFile(path));
  }
}

/** Joins two paths. `..` leaves the folder that a symbolic link leads to, as it does for Maude. */
function within(folder: string, name: string): string {
  const plain = join(folder, name);
  const real = join(identify(folder), name);
  return identify(dirname(plain)) === identify(dirname(real)) ? plain : real;
}

/** One name for a file, by whichever path it is reached. */
function identify(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    // A pipe, such as /dev/stdin, has no other name.
    return path;
  }
}
