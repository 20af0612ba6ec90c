import type { SliceOptions } from '../api/criteria.js';
import { SliceError, type ErrorCode, type ErrorDetails } from '../errors.js';
import type { DriverChoice } from '../maude/driver/choose.js';
import type { Limits } from '../maude/process/limits.js';
import type { ReportOptions } from '../report/json.js';
import type { TextOptions } from '../report/text.js';
import type { Query } from '../trace/query.js';
import type { Brief } from './brief.js';

/** What the command line says about every job, and a manifest may say otherwise. */
export interface Settings {
  readonly module?: string | undefined;
  /** For saved traces and checks, or else for the runs of rules. */
  readonly formula?: string | undefined;
  readonly slice: SliceOptions;
  readonly report: ReportOptions & Pick<TextOptions, 'calls'>;
  readonly verify: boolean;
  readonly limits: Limits;
  /** Settings that 0.1.0 lacked, here and above, are undefined unless set, so that its fingerprints hold. */
  readonly lenient?: true | undefined;
  readonly driver?: DriverChoice | undefined;
  /** For the checks that do not say. */
  readonly shortest?: true | undefined;
}

/** One run to slice. It is plain data, since it crosses to a worker thread. */
export interface Task extends Omit<Settings, 'formula'> {
  readonly file: string;
  readonly query: Query;
  /** For a command whose module is defined again later: how much of the file to load. */
  readonly parts?: number | undefined;
  /** For a command after `eof`: its line, up to which the file is loaded. */
  readonly line?: number | undefined;
}

/** A task, or why there is none: a malformed entry is a job too, so that it fails by name. */
export type Job = { readonly name: string } & (
  { readonly task: Task } | { readonly task?: undefined; readonly error: Failure }
);

/** A `SliceError` as plain data. */
export interface Failure extends ErrorDetails {
  readonly code: ErrorCode;
  readonly message: string;
}

export interface Sliced {
  readonly status: 'sliced';
  /** The same for runs that failed alike, by the same rules in the same causal order. */
  readonly cause: string;
  /** The same for slices that are the same up to hole names. */
  readonly group: string;
  readonly warnings: readonly string[];
  readonly brief: Brief;
}

/** A slice's reports, which are written and then forgotten. */
export interface Reports {
  readonly json: string;
  readonly text: string;
}

export interface Unsliced {
  readonly status: 'nothing-to-slice' | 'not-sliceable' | 'failed';
  readonly error: Failure;
}

export type Outcome = ((Sliced & { readonly reports: Reports }) | Unsliced) & {
  /** Of the job, and of the files as they were when it read them. */
  readonly fingerprint?: string | undefined;
};

/** Node cannot hold a text of more than 512 MB. */
const TOO_LONG: Failure = {
  code: 'limit',
  message: 'the result is too long to write',
  hint: '--summary leaves out the states and steps',
};

export function failureOf(error: unknown): Failure {
  if (error instanceof SliceError) {
    const { code, message, location, excerpt, hint } = error;
    return { code, message, location, excerpt, hint };
  }
  if (error instanceof RangeError && error.message.includes('string length')) return TOO_LONG;
  if (process.env.MAUDE_SLICE_DEBUG) console.error(error);
  return {
    code: 'self-check',
    message: `internal error: ${error instanceof Error ? error.message : String(error)}`,
    hint: 'this is a bug in maude-slice; MAUDE_SLICE_DEBUG=1 shows where, for a report',
  };
}

export const errorOf = (failure: Failure): SliceError =>
  new SliceError(failure.code, failure.message, failure);

export function unsliced(error: Failure): Unsliced {
  if (error.code === 'nothing-to-slice') return { status: 'nothing-to-slice', error };
  return { status: error.code === 'unsupported' ? 'not-sliceable' : 'failed', error };
}

export function taskOf(file: string, query: Query, { formula, ...settings }: Settings): Task {
  return { ...settings, file, query: query.command === 'trace' ? { formula, ...query } : query };
}

/**
 * A formula for many jobs is meant for their checks and saved traces, which cannot do without one.
 * Only if there are none is it for the runs of rules.
 */
export function withFormula(jobs: readonly Job[], formula: string | undefined): Job[] {
  const commands = new Set(jobs.map(({ task }) => task?.query.command));
  if (formula === undefined || commands.has('check') || commands.has('trace')) return [...jobs];
  return jobs.map((job) => {
    if (!job.task || job.task.query.command === 'reduce') return job;
    const { query } = job.task;
    return {
      ...job,
      task: { ...job.task, query: { ...query, formula: query.formula ?? formula } },
    };
  });
}

export const filesNamedBy = ({ task }: Job): string[] =>
  task ? [task.file, ...(task.query.command === 'trace' ? [task.query.saved] : [])] : [];

/** Refuses a saved format that a later release wrote. */
export function refuseNewer(file: string, format: string, found: unknown, known: number): void {
  if (typeof found !== 'number' || found <= known) return;
  throw new SliceError(
    'unsupported',
    `${file} is a ${format} of version ${found}, and this maude-slice reads version ${known}`,
    { hint: 'upgrade maude-slice' },
  );
}
