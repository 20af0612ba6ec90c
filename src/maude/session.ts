import { SliceError, type SourceLocation } from '../errors.js';
import { Entry } from './enter.js';
import { withDefaults, type Limits } from './limits.js';
import { keyOf, loadProgram, type FileCommand, type Program, type Unit } from './loader.js';
import { findMaude, libraryFolders } from './locate.js';
import { MaudeProcess } from './process.js';
import { keptText } from './unit-text.js';
import { tokenize } from './user-text.js';

export type { FileCommand } from './loader.js';

export interface SessionOptions {
  /** Default: the module that is current once the file is loaded. */
  readonly module?: string | undefined;
  /** The path of Maude. */
  readonly maude?: string | undefined;
  readonly limits?: Partial<Limits> | undefined;
  /** Ends Maude when it is aborted. */
  readonly signal?: AbortSignal | undefined;
  /** Load the model checker even if the file does not. */
  readonly modelChecker?: boolean | undefined;
}

/** A Maude that has loaded a user's file, has a module selected, and prints in prefix form. */
export interface Session {
  readonly file: string;
  readonly module: string;
  readonly maude: MaudeProcess;
  readonly version: string;
  readonly limits: Limits;
  /** What is wrong with the files but does not stop the run, one line each. */
  readonly warnings: string[];
  /** The commands in the files, none of which was run. */
  readonly commands: readonly FileCommand[];
  /** Where the statement with `metadata "@tag"` was written, and how. */
  statementSource(tag: number): { readonly location: SourceLocation; readonly text: string };
  /** One loadable text of the user's modules, with only the statements that `keep` accepts. */
  sourceText(keep: (tag: number) => boolean): string;
  /** Makes another module the current one. */
  select(module: string): Promise<void>;
  close(): Promise<void>;
}

const PRINTING = ['print mixfix', 'print with aliases', 'print format', 'show timing']
  .map((option) => `set ${option} off .`)
  .join('\n');
const MAX_WARNINGS = 10;

/** Starts Maude and loads a file into it. The caller must close the session. */
export async function openSession(file: string, options: SessionOptions = {}): Promise<Session> {
  const limits = withDefaults(options.limits);
  const path = findMaude(options.maude);
  const start = (): MaudeProcess => new MaudeProcess(path, { limits, signal: options.signal });
  // Maude reads its prelude while we read the files.
  let maude = start();
  try {
    const { modelChecker } = options;
    const program = await loadProgram(file, { libraryFolders: libraryFolders(path), modelChecker });
    const broken = new Map<Unit, SliceError>();
    let entry = new Entry(maude, broken);
    while (!(await entry.enter(program))) {
      await maude.close();
      maude = start();
      entry = new Entry(maude, broken);
    }
    const session = new LoadedSession(program, maude, await maude.version, entry, broken);
    await maude.ask(PRINTING);
    await session.select(options.module ?? defaultModule(program));
    return session;
  } catch (error) {
    await maude.close();
    throw error;
  }
}

function defaultModule({ file, current, hiddenEnd, gaps, skipped }: Program): string {
  if (hiddenEnd) throw hiddenEnd;
  if (current !== undefined) return current;
  throw gaps[0] ?? withNote(skipped[0], `${file} defines no module`);
}

/** An error that says `message`, and points at its likely cause if one is known. */
function withNote(cause: SliceError | undefined, message: string, hint?: string): SliceError {
  if (!cause) return new SliceError('bad-input', message, { hint });
  const { code, location, excerpt } = cause;
  return new SliceError(code, `${cause.message}; ${message}`, {
    location,
    excerpt,
    hint: hint ?? cause.hint,
  });
}

function oneLine({ location, message }: SliceError): string {
  return location ? `${location.file}:${location.line}: ${message}` : message;
}

class LoadedSession implements Session {
  readonly file: string;
  readonly limits: Limits;
  readonly commands: readonly FileCommand[];
  module = '';
  warnings: string[] = [];

  private readonly units: readonly Unit[];
  /** The last definition of each name, which is the one that Maude uses. */
  private readonly latest: ReadonlyMap<string, Unit>;

  constructor(
    private readonly program: Program,
    readonly maude: MaudeProcess,
    readonly version: string,
    private readonly entry: Entry,
    private readonly broken: ReadonlyMap<Unit, SliceError>,
  ) {
    this.file = program.file;
    this.limits = maude.limits;
    this.commands = program.commands;
    this.units = program.parts.filter((part) => part.kind === 'unit');
    this.latest = new Map(this.units.map((unit) => [keyOf(unit.module), unit]));
  }

  statementSource(tag: number): { location: SourceLocation; text: string } {
    const unit = this.units.findLast(({ firstTag }) => firstTag <= tag);
    const statement = unit?.module.statements[tag - unit.firstTag];
    if (!unit || !statement) throw new SliceError('self-check', `no statement has the tag @${tag}`);
    const { start, end } = statement;
    return { location: unit.file.locate(start), text: unit.file.text.slice(start, end) };
  }

  sourceText(keep: (tag: number) => boolean): string {
    const needed = this.neededBy(this.module, true);
    const texts = this.program.parts.flatMap((part) => {
      if (part.kind === 'directive') return [part.text];
      return needed.has(part) && !this.broken.has(part) ? [keptText(part, keep)] : [];
    });
    return `${[...texts, `select ${this.module} .`].join('\n\n')}\n`;
  }

  async select(module: string): Promise<void> {
    if (!/^[^\s"(){}[\],]+$/.test(module) || tokenize(module)[0] !== module)
      throw this.unknown(module);
    const needed = this.neededBy(module, false);
    for (const unit of this.units) {
      const error = needed.has(unit) && this.broken.get(unit);
      if (error) throw error;
    }
    const selected = await this.maude.ask(`select ${module} .`);
    if (selected.includes(`no module ${module}`))
      throw this.refusal([module]) ?? this.unknown(module);
    // This makes Maude flatten the module, and prints nothing of its own if the module is unusable.
    const summary = await this.maude.ask('show summary .');
    this.entry.note(selected + summary.split('Grammar:')[0], this.latest.get(module));
    const complaints = this.entry.complaints.filter(({ unit }) => !unit || needed.has(unit));
    const usable = summary.includes('Grammar:');
    const cause = complaints.find(({ fatal }) => fatal) ?? (usable ? undefined : complaints[0]);
    if (cause || !usable) {
      if (this.module) await this.maude.ask(`select ${this.module} .`);
      const absent = complaints.find(({ error }) =>
        /does not exist|could not find/.test(error.message),
      );
      if (!usable && absent) throw this.explainAbsence(absent.error, needed);
      throw cause?.error ?? new SliceError('bad-input', `Maude cannot use the module ${module}`);
    }
    this.module = module;
    this.warnings = this.listWarnings(complaints.map(({ error }) => error));
  }

  close(): Promise<void> {
    return this.maude.close();
  }

  /** The user's modules and views that `module` imports, and if `quoted` those that it reflects on. */
  private neededBy(module: string, quoted: boolean): Set<Unit> {
    const root = this.latest.get(module);
    const needed = new Set(root ? [root] : []);
    for (const { file, module: scanned, implicitImports } of needed) {
      const words = quoted ? tokenize(file.text.slice(scanned.start, scanned.end)) : [];
      const reflected = words.filter((word) => word.startsWith("'")).map((word) => word.slice(1));
      for (const name of [...scanned.mentions, ...implicitImports, ...reflected]) {
        for (const unit of [this.latest.get(name), this.latest.get(`view ${name}`)]) {
          if (unit) needed.add(unit);
        }
      }
    }
    return needed;
  }

  private refusal(names: readonly string[]): SliceError | undefined {
    const { refused } = this.program;
    return names
      .filter((name) => !this.latest.has(name))
      .map((name) => refused.get(name) ?? refused.get(`view ${name}`))
      .find(Boolean);
  }

  /** An import fails most often because the module is Full Maude's, or its file was not found. */
  private explainAbsence(error: SliceError, needed: ReadonlySet<Unit>): SliceError {
    const [gap] = this.program.gaps;
    const refusal = this.refusal([...needed].flatMap(({ module }) => [...module.mentions]));
    return refusal ?? (gap ? withNote(gap, oneLine(error)) : error);
  }

  private unknown(module: string): SliceError {
    const known = [...this.latest.values()].filter((unit) => unit.module.keyword !== 'view');
    const names = known.map((unit) => unit.module.name).join(', ');
    const message = `there is no module ${module} in ${this.file}`;
    return withNote(this.program.gaps[0], `${message}, which defines ${names || 'none'}`);
  }

  private listWarnings(complaints: readonly SliceError[]): string[] {
    const { gaps, skipped } = this.program;
    const lines = [...new Set([...gaps, ...complaints, ...skipped].map(oneLine))];
    if (lines.length <= MAX_WARNINGS) return lines;
    return [...lines.slice(0, MAX_WARNINGS), `and ${lines.length - MAX_WARNINGS} more warnings`];
  }
}
