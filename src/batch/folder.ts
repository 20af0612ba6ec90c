import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  rmSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { Limits } from '../maude/process/limits.js';
import type { Report } from '../report/json.js';
import { decodeText } from '../source/decode.js';
import {
  cannotWrite,
  placeOf,
  refuseToReplace,
  targetOfDraft,
  writeAtomically,
} from '../write-file.js';
import { briefOf } from './brief.js';
import { refuseNewer, type Sliced, type Unsliced } from './job.js';
import { digest } from './sources.js';

export const RESULT_VERSION = 1;
export const SUMMARY_VERSION = 1;

/** The file that is written for each job, less its report. */
export type Head = {
  readonly version: typeof RESULT_VERSION;
  readonly job: string;
  readonly fingerprint: string;
  /** Of a job that reached one: with other limits it is tried again. */
  readonly limits?: Limits;
} & (Sliced | Unsliced);

/** The report comes last in its file, so that the head can be read without it. */
const [REPORT_START, REPORT_END] = [',\n  "report": ', '\n  }\n}\n'];
const HEAD_BYTES = 1 << 16;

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

export const resultPath = (job: string, status: Head['status']): string =>
  resultPaths(job)[status === 'sliced' || status === 'nothing-to-slice' ? 0 : 1];

export const pagePath = (job: string): string => `pages/${stemOf(job)}.html`;

export const reportPath = (job: string): string => `reports/${stemOf(job)}.html`;

const pathsOf = (job: string): string[] => [pagePath(job), reportPath(job), ...resultPaths(job)];

/** The folder that a batch writes. Shards may share it, since none touches another's files. */
export class ResultFolder {
  readonly summary: string;
  readonly index: string;
  private readonly place: string;

  constructor(
    readonly root: string,
    shard: Shard | undefined,
  ) {
    this.place = placeOf(root);
    const suffix = shard ? `-${shard.index}-of-${shard.count}` : '';
    this.summary = `summary${suffix}.jsonl`;
    this.index = `index${suffix}.html`;
  }

  /** Makes the folder, and removes what a killed run of these jobs left half written. */
  prepare(jobs: readonly string[], inputs: Iterable<string>): void {
    const ours = new Set([this.summary, this.index, ...jobs.flatMap(pathsOf)]);
    refuseToReplace(
      '--out',
      [...ours].map((path) => this.placeOf(path)),
      inputs,
    );
    const { version } = (this.parse(this.summary, firstLine) ?? {}) as { version?: unknown };
    refuseNewer(join(this.root, this.summary), 'summary', version, SUMMARY_VERSION);
    try {
      mkdirSync(this.place, { recursive: true });
      for (const folder of new Set([...ours].map(dirname))) {
        if (!this.has(folder)) continue;
        for (const name of readdirSync(this.placeOf(folder))) {
          const path = folder === '.' ? name : `${folder}/${name}`;
          if (ours.has(targetOfDraft(path) ?? '')) this.remove(path);
        }
      }
    } catch (error) {
      throw cannotWrite(this.root, error);
    }
  }

  /** What an earlier run wrote for the job, unless it is damaged. It is `dated` if it has no cause of its own. */
  read(job: string): (Head & { readonly dated?: true }) | undefined {
    for (const path of resultPaths(job)) {
      const result = this.parse(path, headOnly) as (Head & { report?: Report }) | null | undefined;
      refuseNewer(join(this.root, path), 'result', result?.version, RESULT_VERSION);
      if (result?.version !== RESULT_VERSION || result.job !== job) continue;
      const { report, ...head } = result;
      if (head.status !== 'sliced' ? head.error?.code : head.brief?.outline) return head;
      // Version 0.1.0 saved no cause. Equal slices at least share one.
      if (head.status === 'sliced' && report?.sequent)
        return { ...head, cause: head.group, brief: briefOf(report), dated: true };
    }
    return undefined;
  }

  /** The whole report of a job that was sliced. */
  reportOf(job: string): Report | undefined {
    const result = this.parse(resultPath(job, 'sliced'), whole) as { report?: Report } | undefined;
    return result?.report;
  }

  /** Removes what was written for a job that is to be done again. */
  forget(job: string): void {
    for (const path of pathsOf(job)) this.remove(path);
  }

  /** `report` is JSON, indented to go inside the result. */
  save(head: Head, report?: string): void {
    const text = JSON.stringify(head, null, 2);
    const whole = report ? `${text.slice(0, -2)}${REPORT_START}${report}\n}` : text;
    this.write(resultPath(head.job, head.status), `${whole}\n`);
  }

  has(path: string): boolean {
    return existsSync(this.placeOf(path));
  }

  write(path: string, text: string): void {
    writeAtomically(join(this.root, path), text, this.placeOf(path));
  }

  remove(path: string): void {
    try {
      if (this.has(path)) rmSync(this.placeOf(path), { force: true });
    } catch (error) {
      throw cannotWrite(join(this.root, path), error);
    }
  }

  private placeOf(path: string): string {
    return join(this.place, path);
  }

  private parse(path: string, read: (file: string) => string): unknown {
    if (!this.has(path)) return undefined;
    try {
      return JSON.parse(read(this.placeOf(path)));
    } catch {
      return undefined;
    }
  }
}

const whole = (file: string): string => decodeText(readFileSync(file));

const firstLine = (file: string): string => whole(file).split('\n', 1)[0];

/** A result without its report, if it is laid out as we write it and is not cut short. Else all of it. */
function headOnly(file: string): string {
  const descriptor = openSync(file, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const part = (from: number, length: number): string => {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.toString('utf8', 0, readSync(descriptor, bytes, 0, length, Math.max(0, from)));
    };
    const start = part(0, Math.min(size, HEAD_BYTES));
    const head = start.slice(0, Math.max(0, start.indexOf(REPORT_START)));
    const ends = part(size - REPORT_END.length, REPORT_END.length) === REPORT_END;
    return ends && head.includes('\n  "brief": ') ? `${head}}` : whole(file);
  } finally {
    closeSync(descriptor);
  }
}
