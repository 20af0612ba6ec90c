import { createHash } from 'node:crypto';
import manifest from '../../package.json' with { type: 'json' };
import { SliceError } from '../errors.js';
import { DEFAULT_LIMITS } from '../maude/process/limits.js';
import { readBytes, readText } from '../source/decode.js';
import { loadProgram, type Program, type Reader } from '../source/loader.js';
import type { Job, Task } from './job.js';

export const digest = (text: string): string => createHash('sha256').update(text).digest('hex');

/** A file that cannot be read is known by its error; the job that needs it will report that. */
function orError(error: unknown): SliceError {
  if (error instanceof SliceError) return error;
  throw error;
}

const textOf = (read: string | SliceError): string =>
  read instanceof SliceError ? read.message : read;

interface Reading {
  readonly fingerprint: string;
  readonly saved: string | SliceError | undefined;
}

function programText({ parts, current, omissions }: Program): string {
  const files = new Set(parts.map((part) => (part.kind === 'unit' ? part.file : part)));
  const texts = [...files].map(({ text }) => text);
  return JSON.stringify([texts, current, omissions.map(({ message }) => message)]);
}

/** The users' files, each read once. */
export class Sources {
  private readonly bytes = new Map<string, Promise<Uint8Array>>();
  private readonly programs = new Map<string, Promise<Program>>();
  private readonly digests = new Map<Promise<Program>, string>();

  constructor(private readonly libraryFolders: readonly string[]) {}

  readonly read: Reader = (path) => {
    const bytes = this.bytes.get(path) ?? readBytes(path);
    this.bytes.set(path, bytes);
    return bytes;
  };

  program(file: string, line?: number): Promise<Program> {
    const { programs, libraryFolders, read } = this;
    const key = `${line} ${file}`;
    const program = programs.get(key) ?? loadProgram(file, { libraryFolders, read, line });
    programs.set(key, program);
    return program;
  }

  /** The files that the jobs read or load. */
  async filesOf(jobs: readonly Job[]): Promise<string[]> {
    const tasks = jobs.flatMap(({ task }) => task ?? []);
    for (const { file, line } of tasks) await this.program(file, line).catch(orError);
    return [...this.bytes.keys()];
  }

  /** Changes when the job, a file that it reads, or our version does. The limits are left out. */
  async fingerprint(job: Job): Promise<string> {
    if (job.task) return (await this.readTask(job.task)).fingerprint;
    return digest(JSON.stringify(job.error)).slice(0, 32);
  }

  /** A task's fingerprint, with the saved trace that went into it. */
  async readTask({ limits, ...rest }: Task): Promise<Reading> {
    // The budget, unlike the other limits, changes the slice.
    const { budget } = limits;
    const task = budget === DEFAULT_LIMITS.budget ? rest : { ...rest, budget };
    const { file, line, query } = task;
    const program = this.program(file, line);
    if (!this.digests.has(program))
      this.digests.set(program, digest(textOf(await program.then(programText, orError))));
    const saved =
      query.command === 'trace' ? await readText(query.saved).catch(orError) : undefined;
    const facts = [manifest.version, task, this.digests.get(program), textOf(saved ?? '')];
    return { fingerprint: digest(JSON.stringify(facts)).slice(0, 32), saved };
  }
}
