import { createHash } from 'node:crypto';
import manifest from '../../package.json' with { type: 'json' };
import { SliceError } from '../errors.js';
import { readText } from '../source/decode.js';
import { loadProgram, type Program } from '../source/loader.js';
import type { Job } from './job.js';

export const digest = (text: string): string => createHash('sha256').update(text).digest('hex');

/** A file that cannot be read is known by its error; the job that needs it will report that. */
function orError(error: unknown): string {
  if (error instanceof SliceError) return error.message;
  throw error;
}

function programText({ parts, current, omissions }: Program): string {
  const files = new Set(parts.map((part) => (part.kind === 'unit' ? part.file : part)));
  const texts = [...files].map(({ text }) => text);
  return JSON.stringify([texts, current, omissions.map(({ message }) => message)]);
}

/** The users' files, each read once. */
export class Sources {
  private readonly programs = new Map<string, Promise<Program>>();
  private readonly digests = new Map<string, string>();

  constructor(private readonly libraryFolders: readonly string[]) {}

  program(file: string): Promise<Program> {
    const { programs, libraryFolders } = this;
    const program = programs.get(file) ?? loadProgram(file, { libraryFolders });
    programs.set(file, program);
    return program;
  }

  /** Changes when the job, a file that it reads, or our version does. The limits are left out. */
  async fingerprint(job: Job): Promise<string> {
    if (!job.task) return digest(JSON.stringify(job.error)).slice(0, 32);
    const { limits: _, ...task } = job.task;
    const { file, query } = task;
    if (!this.digests.has(file))
      this.digests.set(file, digest(await this.program(file).then(programText, orError)));
    const saved = query.command === 'trace' ? await readText(query.saved).catch(orError) : '';
    const facts = [manifest.version, task, this.digests.get(file), saved];
    return digest(JSON.stringify(facts)).slice(0, 32);
  }
}
