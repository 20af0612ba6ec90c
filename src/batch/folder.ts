import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Limits } from '../maude/process/limits.js';
import { decodeText } from '../source/decode.js';
import { cannotWrite, targetOfDraft, writeAtomically } from '../write-file.js';
import { refuseNewer, type Outcome } from './job.js';
import { digest } from './sources.js';

export const RESULT_VERSION = 1;
export const SUMMARY_VERSION = 1;

/** The file that is written for each job. */
export type Result = {
  readonly version: typeof RESULT_VERSION;
  readonly job: string;
  readonly fingerprint: string;
  /** Of a job that reached one: with other limits it is tried again. */
  readonly limits?: Limits;
} & Outcome;

export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  readonly count: number;
}

/** A job's name as a file name that is its own, also where file names ignore case. */
function stemOf(job: string): string {
  if (/^[a-z0-9][a-z0-9_-]{0,79}$/.test(job)) return job;
  const plain = job.normalize('NFD').replace(/\p{M}/gu, '').replace(/\W+/g, '-');
  return `${plain.slice(-80).replace(/^-|-$/g, '') || 'job'}.${digest(job).slice(0, 8)}`;
}

// Paths inside the folder have forward slashes, since they are links too.
const resultPaths = (job: string): string[] =>
  ['results', 'failures'].map((folder) => `${folder}/${stemOf(job)}.json`);

export const resultPath = (job: string, status: Outcome['status']): string =>
  resultPaths(job)[status === 'sliced' || status === 'nothing-to-slice' ? 0 : 1];

export const pagePath = (job: string): string => `pages/${stemOf(job)}.html`;

/** The folder that a batch writes. Shards may share it, since none touches another's files. */
export class ResultFolder {
  readonly summary: string;
  readonly index: string;

  constructor(
    readonly root: string,
    shard: Shard | undefined,
  ) {
    const suffix = shard ? `-${shard.index}-of-${shard.count}` : '';
    this.summary = `summary${suffix}.jsonl`;
    this.index = `index${suffix}.html`;
  }

  /** Makes the folder, and removes what a killed run of these jobs left half written. */
  prepare(jobs: readonly string[]): void {
    const { version } = (this.parse(this.summary, true) ?? {}) as { version?: unknown };
    refuseNewer(join(this.root, this.summary), 'summary', version, SUMMARY_VERSION);
    const ours = new Set([this.summary, this.index]);
    for (const job of jobs) for (const path of [...resultPaths(job), pagePath(job)]) ours.add(path);
    try {
      mkdirSync(this.root, { recursive: true });
      for (const folder of new Set([...ours].map(dirname))) {
        if (!this.has(folder)) continue;
        for (const name of readdirSync(join(this.root, folder))) {
          const path = folder === '.' ? name : `${folder}/${name}`;
          if (ours.has(targetOfDraft(path) ?? '')) this.remove(path);
        }
      }
    } catch (error) {
      throw cannotWrite(this.root, error);
    }
  }

  /** What an earlier run wrote for the job, unless it is damaged. */
  read(job: string): Result | undefined {
    for (const path of resultPaths(job)) {
      const result = this.parse(path) as Result | null | undefined;
      refuseNewer(join(this.root, path), 'result', result?.version, RESULT_VERSION);
      if (result?.version !== RESULT_VERSION || result.job !== job) continue;
      if (result.status === 'sliced' ? result.report?.sequent : result.error?.code) return result;
    }
    return undefined;
  }

  /** Removes what was written for a job that is to be done again. */
  forget(job: string): void {
    for (const path of [pagePath(job), ...resultPaths(job)]) this.remove(path);
  }

  save(result: Result): void {
    this.write(resultPath(result.job, result.status), `${JSON.stringify(result, null, 2)}\n`);
  }

  has(path: string): boolean {
    return existsSync(join(this.root, path));
  }

  write(path: string, text: string): void {
    writeAtomically(join(this.root, path), text);
  }

  remove(path: string): void {
    try {
      if (this.has(path)) rmSync(join(this.root, path), { force: true });
    } catch (error) {
      throw cannotWrite(join(this.root, path), error);
    }
  }

  private parse(path: string, firstLine = false): unknown {
    if (!this.has(path)) return undefined;
    try {
      const text = decodeText(readFileSync(join(this.root, path)));
      return JSON.parse(firstLine ? text.split('\n', 1)[0] : text);
    } catch {
      return undefined;
    }
  }
}
