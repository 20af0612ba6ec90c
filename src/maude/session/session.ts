import { SliceError, type SourceLocation } from '../../errors.js';
import { Definitions, oneLine, withCause } from '../../source/definitions.js';
import { loadProgram, type FileCommand, type Program, type Unit } from '../../source/loader.js';
import { keptText } from '../../source/unit-text.js';
import { tokenize } from '../../source/user-text.js';
import { withDefaults, type Limits } from '../process/limits.js';
import { findMaude, libraryFolders } from '../process/locate.js';
import { MaudeProcess } from '../process/process.js';
import { Entry, type Complaint } from './enter.js';

export type { FileCommand } from '../../source/loader.js';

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
  /** A command's `partsBefore`, to leave out the definitions that come after it. */
  readonly parts?: number | undefined;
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
  /** Loads the same files into a second Maude, with `module` current. */
  reopen(module: string, signal?: AbortSignal): Promise<Session>;
  close(): Promise<void>;
}

const PRINTING = ['print mixfix', 'print with aliases', 'print format', 'show timing']
  .map((option) => `set ${option} off .`)
  .join('\n');
/** Warnings that never make a module unusable. */
const HARMLESS =
  /distinct parses|before it is bound|preregularity|ctor declarations|missing (period|space)/;
const MAX_WARNINGS = 10;

/** Starts Maude and loads a file into it. The caller must close the session. */
export async function openSession(file: string, options: SessionOptions = {}): Promise<Session> {
  const { modelChecker, parts } = options;
  return startSession(options, (path) =>
    loadProgram(file, { libraryFolders: libraryFolders(path), modelChecker, parts }),
  );
}

async function startSession(
  options: SessionOptions,
  load: (maude: string) => Program | Promise<Program>,
): Promise<Session> {
  const limits = withDefaults(options.limits);
  const path = findMaude(options.maude);
  const start = (): MaudeProcess => new MaudeProcess(path, { limits, signal: options.signal });
  // Maude reads its prelude while we read the files.
  let maude = start();
  try {
    const program = await load(path);
    const broken = new Map<Unit, SliceError>();
    let entry = new Entry(maude, broken);
    while (!(await entry.enter(program))) {
      await maude.close();
      maude = start();
      entry = new Entry(maude, broken);
    }
    // The files are not read again: they may have changed since, or be pipes.
    const reopen: Session['reopen'] = (module, signal = options.signal) =>
      startSession({ ...options, module, signal }, () => program);
    const session = new LoadedSession(reopen, program, maude, await maude.version, entry, broken);
    await maude.ask(PRINTING);
    await session.select(options.module ?? defaultModule(program));
    return session;
  } catch (error) {
    await maude.close();
    throw error;
  }
}

function defaultModule({ file, current, hiddenEnd, omissions, skipped }: Program): string {
  if (hiddenEnd) throw hiddenEnd;
  if (current !== undefined) return current;
  throw omissions[0] ?? withCause(skipped[0], `${file} defines no module`);
}

function isModuleName(text: string): boolean {
  return /^[^\s"(){}[\],]+$/.test(text) && tokenize(text)[0] === text;
}

class LoadedSession implements Session {
  readonly file: string;
  readonly limits: Limits;
  readonly commands: readonly FileCommand[];
  module = '';
  warnings: string[] = [];

  private readonly definitions: Definitions;

  constructor(
    readonly reopen: Session['reopen'],
    private readonly program: Program,
    readonly maude: MaudeProcess,
    readonly version: string,
    private readonly entry: Entry,
    private readonly broken: ReadonlyMap<Unit, SliceError>,
  ) {
    this.file = program.file;
    this.limits = maude.limits;
    this.commands = program.commands;
    this.definitions = new Definitions(program);
  }

  statementSource(tag: number): { location: SourceLocation; text: string } {
    const unit = this.definitions.units.findLast(({ firstTag }) => firstTag <= tag);
    const statement = unit?.module.statements[tag - unit.firstTag];
    if (!unit || !statement) throw new SliceError('self-check', `no statement has the tag @${tag}`);
    const { start, end } = statement;
    return { location: unit.file.locate(start), text: unit.file.text.slice(start, end) };
  }

  sourceText(keep: (tag: number) => boolean): string {
    const needed = this.definitions.toLoad(this.module);
    const texts = this.program.parts.flatMap((part) => {
      if (part.kind === 'directive') return [part.text];
      return needed.has(part) && !this.broken.has(part) ? [keptText(part, keep)] : [];
    });
    return `${[...texts, `select ${this.module} .`].join('\n\n')}\n`;
  }

  async select(module: string): Promise<void> {
    const { definitions, entry, maude } = this;
    if (!isModuleName(module)) throw definitions.unknown(module);
    const used = definitions.usedBy(module);
    for (const [unit, error] of this.broken) if (used.has(unit)) throw error;
    const selected = await maude.ask(`select ${module} .`);
    if (selected.includes(`no module ${module}`)) throw definitions.unknown(module);
    // This makes Maude flatten the module, and prints nothing of its own if the module is unusable.
    const summary = await maude.ask(`show summary ${module} .`);
    entry.note(selected + summary.split('Grammar:')[0], definitions.named(module));
    const complaints = entry.complaints.filter(({ unit }) => !unit || used.has(unit));
    const error = summary.includes('Grammar:')
      ? complaints.find(({ fatal }) => fatal)?.error
      : this.whyUnusable(module, complaints);
    if (error) {
      if (this.module) await maude.ask(`select ${this.module} .`);
      throw error;
    }
    this.module = module;
    this.warnings = this.listWarnings(complaints.map((complaint) => complaint.error));
  }

  close(): Promise<void> {
    return this.maude.close();
  }

  private whyUnusable(module: string, complaints: readonly Complaint[]): SliceError {
    const errors = complaints.map(({ error }) => error);
    const absent = errors.find(({ message }) => /does not exist|could not find/.test(message));
    if (absent) return this.definitions.explainAbsence(module, absent, this.broken);
    const cause = errors.find(({ message }) => !HARMLESS.test(message)) ?? errors[0];
    return cause ?? new SliceError('bad-input', `Maude cannot use the module ${module}`);
  }

  private listWarnings(complaints: readonly SliceError[]): string[] {
    const { omissions, skipped } = this.program;
    const lines = [...new Set([...omissions, ...complaints, ...skipped].map(oneLine))];
    if (lines.length <= MAX_WARNINGS) return lines;
    return [...lines.slice(0, MAX_WARNINGS), `and ${lines.length - MAX_WARNINGS} more warnings`];
  }
}
