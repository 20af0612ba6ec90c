// How does a user's file get into Maude, with every statement known by its file and line? A session
// gives Maude the modules alone, never the commands, and puts its warnings in terms of the files.
//
//   const session = await openSession('bank.maude', { module: 'BANK' });
//   const { theory } = await readSpecification(session);   // theory.statements[0].source.line
//   await session.close();
import { SliceError, type SourceLocation } from '../../errors.js';
import { Definitions, withCause } from '../../source/definitions.js';
import {
  loadProgram,
  type FileCommand,
  type LoadOptions,
  type Program,
} from '../../source/loader.js';
import { keptText, tagIn } from '../../source/unit-text.js';
import { tokenize } from '../../source/user-text.js';
import { withDefaults, type Limits } from '../process/limits.js';
import { findMaude, libraryFolders } from '../process/locate.js';
import { MaudeProcess } from '../process/process.js';
import { Entry } from './enter.js';
import { firstFault, listWarnings } from './faults.js';
import { tagsFromCopy, tagsWouldShow, type TagOf } from './tags.js';

export type { FileCommand } from '../../source/loader.js';

export interface SessionOptions extends Omit<LoadOptions, 'libraryFolders'> {
  /** Default: the module that is current once the file is loaded. */
  readonly module?: string | undefined;
  /** The path of Maude. */
  readonly maude?: string | undefined;
  readonly limits?: Partial<Limits> | undefined;
  /** Ends Maude when it is aborted. */
  readonly signal?: AbortSignal | undefined;
  /** Go on, as Maude does, past text that does not parse. Each such place is among the warnings. */
  readonly lenient?: boolean | undefined;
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
  /** The files as they were read, and what Maude was given of them. */
  readonly program: Program;
  /** How to tell which of the user's statements a line of `show eqs`, `rls` or `mbs` is. */
  tags(): Promise<TagOf>;
  /** Where the statement with that tag was written, and how. */
  statementSource(tag: number): { readonly location: SourceLocation; readonly text: string };
  /** One loadable text of the user's modules, with only the statements that `keep` accepts. Without it, of every module. */
  sourceText(keep?: (tag: number) => boolean): string;
  /** Makes another module the current one. */
  select(module: string): Promise<void>;
  /** Loads the same files into a second Maude, with `module` current. */
  reopen(module: string, signal?: AbortSignal): Promise<Session>;
  close(): Promise<void>;
}

/** Starts Maude and loads a file into it. The caller must close the session. */
export async function openSession(file: string, options: SessionOptions = {}): Promise<Session> {
  return startSession(options, (path) =>
    loadProgram(file, { ...options, libraryFolders: libraryFolders(path) }),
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
    const asWritten = tagsWouldShow(program, options.module ?? program.current);
    const tagging = asWritten ? 'as-written' : 'tagged';
    const entry = await Entry.of(program, maude, { start, tagging });
    maude = entry.maude;
    const tagsOf = asWritten ? (module: string) => tagsFromCopy(program, module, start) : undefined;
    const session = new LoadedSession(program, entry, await maude.version, options, tagsOf);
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
  readonly maude: MaudeProcess;
  readonly limits: Limits;
  readonly commands: readonly FileCommand[];
  module = '';
  warnings: string[] = [];

  private readonly definitions: Definitions;
  /** The last module to be selected that is not one of our own extensions of it. */
  private written: { readonly module: string; tags?: Promise<TagOf> } | undefined;

  /** `tagsOf` is for a Maude that has the statements without tags. */
  constructor(
    readonly program: Program,
    private readonly entry: Entry,
    readonly version: string,
    private readonly options: SessionOptions,
    private readonly tagsOf: ((module: string) => Promise<TagOf>) | undefined,
  ) {
    this.file = program.file;
    this.maude = entry.maude;
    this.limits = entry.maude.limits;
    this.commands = program.commands;
    this.definitions = new Definitions(program);
  }

  // The files are not read again: they may have changed since, or be pipes.
  reopen(module: string, signal = this.options.signal): Promise<Session> {
    return startSession({ ...this.options, module, signal }, () => this.program);
  }

  async tags(): Promise<TagOf> {
    const { written, tagsOf } = this;
    return written && tagsOf ? (written.tags ??= tagsOf(written.module)) : tagIn;
  }

  statementSource(tag: number): { location: SourceLocation; text: string } {
    const unit = this.definitions.units.findLast(({ firstTag }) => firstTag <= tag);
    const statement = unit?.module.statements[tag - unit.firstTag];
    if (!unit || !statement) throw new SliceError('self-check', `no statement has the tag @${tag}`);
    const { start, end } = statement;
    return { location: unit.file.locate(start), text: unit.file.text.slice(start, end) };
  }

  sourceText(keep?: (tag: number) => boolean): string {
    const needed = keep && this.definitions.toLoad(this.module);
    const texts = this.program.parts.flatMap((part) => {
      if (part.kind === 'directive') return [part.text];
      if (needed?.has(part) === false || this.entry.broken.has(part)) return [];
      return [keptText(part, keep ?? (() => true))];
    });
    return `${[...texts, `select ${this.module} .`].join('\n\n')}\n`;
  }

  async select(module: string): Promise<void> {
    const { definitions, entry, maude } = this;
    if (!isModuleName(module)) throw definitions.unknown(module);
    const used = definitions.usedBy(module);
    for (const [unit, error] of entry.broken) if (used.has(unit)) throw error;
    const selected = await maude.ask(`select ${module} .`);
    if (selected.includes(`no module ${module}`)) throw definitions.unknown(module);
    const unit = definitions.named(module);
    entry.note(selected, unit);
    const usable = await entry.flatten(module, unit);
    const complaints = entry.complaints.filter(({ unit }) => !unit || used.has(unit));
    const absent = complaints.find(({ error }) =>
      /does not exist|could not find/.test(error.message),
    );
    const error =
      !usable && absent
        ? definitions.explainAbsence(module, absent.error, entry.broken)
        : firstFault(module, complaints, { usable, lenient: this.options.lenient });
    if (error) {
      if (this.module) await maude.ask(`select ${this.module} .`);
      throw error;
    }
    this.module = module;
    if (!this.written || (unit && module !== this.written.module)) {
      this.written = { module };
      this.warnings = [];
    }
    // An extension of ours has the faults of the module that it extends, and may add some.
    this.warnings = [...new Set([...this.warnings, ...listWarnings(this.program, complaints)])];
  }

  close(): Promise<void> {
    return this.maude.close();
  }
}
