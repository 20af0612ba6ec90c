// What would Maude have read, had it loaded this file? This folder answers from the text alone, with
// no process: it decodes, lexes and scans files, follows their loads, and reads their commands.
//
//   const program = await loadProgram('bank.maude');   // its modules and views, in Maude's order
//   program.commands.map(queryOf);                     // [{ command: 'rewrite', term: 'init' }]
import { basename } from 'node:path';
import type { SliceError, SourceLocation } from '../errors.js';
import { moduleNamedBy } from './commands.js';
import { decodeSource, readBytes } from './decode.js';
import { Folders, identify, standardFile } from './folders.js';
import type { ScannedModule } from './scan-module.js';
import { fileName, scan, type Item, type ScannedCommand, type ScannedLoad } from './scanner.js';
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
  /** Every file that was read, as it was then. The first is `file`. */
  readonly files: readonly SourceFile[];
  readonly parts: readonly (Unit | Directive)[];
  readonly commands: readonly FileCommand[];
  /** The module that is current at the end; in a file of commands only, that of the last. */
  readonly current: string | undefined;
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
  /** Stop at the command on this line of the file, which may be after its `eof` or `quit`. */
  readonly line?: number | undefined;
  /** The module that the run is in, if it is not the current one. */
  readonly module?: string | undefined;
  /** Every file is read through this, once. Default: from the disk. */
  readonly read?: Reader | undefined;
}

export type Reader = (path: string) => Promise<Uint8Array>;

/** The module that is current when Maude has loaded its prelude. */
export const FIRST_MODULE = 'CONVERSION';

const MODEL_CHECKER_MODULES = [
  'MODEL-CHECKER',
  'SATISFACTION',
  'LTL',
  'LTL-SIMPLIFIER',
  'SAT-SOLVER',
  'MODEL-CHECKER+',
];
const LOAD_MODEL_CHECKER = 'load model-checker';
const IMPORT_OPTION =
  /^(?:oo include|include|protect|extend|generate-by) ([^\s"`(){}[\],.]+) (on|off)$/;

/** Reads a file and those that it loads. Nothing is run. */
export async function loadProgram(file: string, options: LoadOptions = {}): Promise<Program> {
  const library = new Library(options.read ?? readBytes);
  let loader = await new Loader(file, options, library, false).load();
  // Full Maude takes long to load, and most files want it only to read their parentheses.
  if (await loader.needsFullMaude()) loader = await new Loader(file, options, library, true).load();
  const { parts, commands, omissions, skipped, hiddenEnd, current } = loader;
  parts.splice(options.parts ?? parts.length);
  if (lacksModelChecker(parts, options.modelChecker ?? false)) {
    // It goes first, where the user's own modules and options cannot change how it is read.
    const written = parts.findIndex(
      (part) => part.kind === 'directive' && part.text === LOAD_MODEL_CHECKER,
    );
    if (written >= 0) parts.splice(written, 1);
    parts.unshift({ kind: 'directive', text: LOAD_MODEL_CHECKER });
  }
  return { file, files: library.files, parts, commands, current, omissions, skipped, hiddenEnd };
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

/** The keys that a word in an import may stand for. */
export const keysFor = (name: string): string[] => [name, keyOf({ keyword: 'view', name })];

/** The users' files, each read once. */
class Library {
  private readonly known = new Map<string, SourceFile>();

  constructor(private readonly read: Reader) {}

  get files(): SourceFile[] {
    return [...this.known.values()];
  }

  async open(path: string): Promise<SourceFile> {
    const identity = identify(path);
    const file =
      this.known.get(identity) ?? new SourceFile(path, decodeSource(await this.read(path)));
    this.known.set(identity, file);
    return file;
  }
}

/** A file that has been loaded, and what stood at the end of its last load. */
interface Visit {
  readonly items: readonly Item[];
  parts?: number;
  selected?: string | undefined;
}

class Loader {
  readonly parts: (Unit | Directive)[] = [];
  readonly commands: FileCommand[] = [];
  readonly omissions: SliceError[] = [];
  readonly skipped: SliceError[] = [];
  current: string | undefined;
  hiddenEnd: SliceError | undefined;

  /** Unlike `current`, this also follows `reduce in M`, as it would if the commands were run. */
  private commandModule: string | undefined;
  private selections = 0;
  private readonly folders: Folders;
  private readonly visits = new Map<SourceFile, Visit>();
  private readonly open: SourceFile[] = [];
  /** The last definition of each name. */
  private readonly latest = new Map<string, { unit: Unit; index: number }>();
  private readonly importOptions = new Map<string, { module: string; on: boolean }>();
  /** The number of parts when an import option last changed. */
  private optionsChanged = 0;
  private readonly standardFiles = new Set<string>(['prelude']);
  private fullMaude: string | undefined;
  private nextTag = 0;

  constructor(
    private readonly file: string,
    private readonly options: LoadOptions,
    private readonly library: Library,
    private readonly withFullMaude: boolean,
  ) {
    this.folders = new Folders(file, options.libraryFolders ?? []);
  }

  async load(): Promise<this> {
    const { line } = this.options;
    const file = await this.library.open(this.file);
    const items = scan(file.text, { pastEnd: line !== undefined }).filter(
      ({ kind, start }) =>
        line === undefined || start < file.startOf(kind === 'module' ? line + 1 : line),
    );
    await this.read(file, items);
    if (line !== undefined) this.current = this.commandModule ?? FIRST_MODULE;
    this.current ??= this.commands.findLast(({ module }) => module)?.module;
    return this;
  }

  /** Whether a module of Full Maude's own is wanted, as it is by a tool that extends it. */
  async needsFullMaude(): Promise<boolean> {
    if (!this.fullMaude) return false;
    const { text } = await this.library.open(this.fullMaude);
    const wanted = new Set([
      this.options.module ?? this.current,
      ...[...this.latest.values()].flatMap(({ unit }) => [...unit.module.mentions]),
    ]);
    const names = [...text.matchAll(/^\s*(?:f?mod|f?th|view) ([^\s{]+)/gm)].map(([, name]) => name);
    return (
      this.latest.size === 0 || names.some((name) => wanted.has(name) && !this.latest.has(name))
    );
  }

  private async read(file: SourceFile, items: readonly Item[]): Promise<void> {
    const first = !this.visits.has(file);
    const visit: Visit = { items };
    const { selections } = this;
    this.visits.set(file, visit);
    this.open.push(file);
    for (const item of items) {
      if (item.kind === 'load') await this.follow(file, item, first);
      else if (item.kind === 'module') this.define(file, item);
      else if (item.kind === 'command') this.command(file, item, first);
      else if (first) {
        const error = file.errorAt(item.start, item.message);
        (item.hidesModule ? this.omissions : this.skipped).push(error);
        if (item.hidesModule) this.hiddenEnd = error;
      }
    }
    this.open.pop();
    visit.parts = this.parts.length;
    if (this.selections > selections) visit.selected = this.current;
  }

  private select(name: string): void {
    this.current = this.commandModule = name;
    this.hiddenEnd = undefined;
    this.selections++;
  }

  private define(file: SourceFile, module: ScannedModule): void {
    if (module.keyword !== 'view') this.select(module.name);
    if (this.isUpToDate(module)) return;
    const implicitImports = [...this.importOptions.values()].flatMap(({ module, on }) =>
      on ? [module] : [],
    );
    const unit: Unit = { kind: 'unit', file, module, firstTag: this.nextTag, implicitImports };
    this.latest.set(keyOf(module), { unit, index: this.parts.push(unit) - 1 });
    this.nextTag += module.statements.length;
  }

  /** Whether Maude has this very text, and nothing that it rests on has changed since. */
  private isUpToDate(module: ScannedModule): boolean {
    const last = this.latest.get(keyOf(module));
    if (last?.unit.module !== module || last.index < this.optionsChanged) return false;
    return [...module.mentions, ...last.unit.implicitImports]
      .flatMap(keysFor)
      .every((key) => (this.latest.get(key)?.index ?? 0) <= last.index);
  }

  private command(file: SourceFile, command: ScannedCommand, first: boolean): void {
    const { keyword, text } = command;
    const words = keyword === 'set' || keyword === 'select' ? tokenize(text) : [];
    const option = keyword === 'set' ? IMPORT_OPTION.exec(words.join(' ')) : null;
    if (option) return this.setImport(option, first);
    if (keyword === 'select' && words.length === 1) return this.select(words[0]);
    this.folders.obey(keyword, fileName(text));
    const module = (this.commandModule = moduleNamedBy(command) ?? this.commandModule);
    const location = file.locate(command.start);
    if (first)
      this.commands.push({ keyword, text, module, location, partsBefore: this.parts.length });
  }

  private setImport([setting, module, state]: RegExpExecArray, first: boolean): void {
    const name = setting.slice(0, -state.length);
    const on = state === 'on';
    const changed = this.importOptions.get(name)?.on !== on;
    if (changed || first) this.parts.push({ kind: 'directive', text: `set ${setting} .` });
    if (changed) this.optionsChanged = this.parts.length;
    this.importOptions.set(name, { module, on });
  }

  private async follow(from: SourceFile, load: ScannedLoad, first: boolean): Promise<void> {
    const path = this.folders.find(load.name);
    if (/^full-maude/i.test(basename(load.name)) && !this.withFullMaude) {
      if (path) this.fullMaude = this.folders.shown(path);
      return;
    }
    if (!path) return first ? this.missing(from, load) : undefined;
    const file = await this.library.open(this.folders.shown(path));
    const visit = this.visits.get(file);
    if (visit && load.once) return;
    if (this.open.includes(file)) {
      const circle = [...this.open.slice(this.open.indexOf(file)), file];
      const names = circle.map((member) => basename(member.path)).join(' -> ');
      throw from.errorAt(
        load.start,
        `circular load: ${names}`,
        'sload skips a file that is already loaded',
      );
    }
    // With nothing new since the last load, another one only selects the same module.
    if (visit?.parts === this.parts.length)
      return visit.selected ? this.select(visit.selected) : undefined;
    await this.folders.inFolderOf(path, () => this.read(file, visit?.items ?? scan(file.text)));
  }

  private missing(from: SourceFile, { name, start }: ScannedLoad): void {
    const standard = standardFile(name);
    if (!standard) {
      const hint = 'a relative path starts from the folder of the file that loads it';
      this.omissions.push(from.errorAt(start, `cannot find the file "${name}" to load`, hint));
    } else if (!this.standardFiles.has(standard)) {
      this.standardFiles.add(standard);
      this.parts.push({ kind: 'directive', text: `load ${standard}` });
    }
  }
}
