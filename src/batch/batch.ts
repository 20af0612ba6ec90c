import { isDeepStrictEqual } from 'node:util';
import { pagePath, RESULT_VERSION, type Result, type ResultFolder } from './folder.js';
import { indexPage } from './index-page.js';
import { failureOf, unsliced, type Failure, type Job, type Outcome, type Task } from './job.js';
import { Pool, type Lane, type PoolOptions } from './pool.js';
import { sessionKey } from './runner.js';
import type { Sources } from './sources.js';
import { entryOf, summaryText, type Entry } from './summary.js';

export interface BatchOptions extends Omit<PoolOptions, 'memoryMegabytes'> {
  readonly folder: ResultFolder;
  readonly sources: Sources;
  /** Do every job, whatever an earlier run left. */
  readonly fresh: boolean;
  /** Stops the batch. What was finished stays, and is summarised. */
  readonly signal: AbortSignal;
  readonly onEntry: (entry: Entry, resumed: boolean) => void;
  readonly warn: (message: string) => void;
}

/** A job that is to be run, with its place in the batch. */
interface Pending {
  readonly rank: number;
  readonly task: Task;
}

/** Node cannot hold a text of more than 512 MB. */
const TOO_LONG: Failure = {
  code: 'limit',
  message: 'the result is too long to write',
  hint: '--summary leaves out the states and steps',
};

/** Whether running the job again would give the same. A Maude that died may have had bad luck. */
function stands(result: Result, fingerprint: string, { task }: Job): boolean {
  if (result.fingerprint !== fingerprint) return false;
  if (result.status !== 'failed') return true;
  const { code } = result.error;
  return code === 'limit' ? isDeepStrictEqual(result.limits, task?.limits) : code === 'bad-input';
}

/** Jobs that can share a Maude are put side by side. */
function bySession(pending: readonly Pending[]): Pending[] {
  const runs = new Map<string, Pending[]>();
  for (const job of pending) {
    const key = sessionKey(job.task);
    if (!runs.get(key)?.push(job)) runs.set(key, [job]);
  }
  return [...runs.values()].flat();
}

/** Runs the jobs that an earlier run has not settled, and writes the folder. */
export class Batch {
  private readonly fingerprints: string[] = [];
  private readonly entries: (Entry | undefined)[];
  /** The first job of each group, which has its page. So the page is the same on every run. */
  private readonly firsts = new Map<string, number>();
  private readonly pagesTried = new Set<number>();
  private readonly pool: Pool;
  private stopped = false;

  constructor(
    private readonly jobs: readonly Job[],
    private readonly options: BatchOptions,
  ) {
    this.entries = jobs.map(() => undefined);
    const most = jobs.reduce((mb, { task }) => Math.max(mb, task?.limits.memoryMegabytes ?? 0), 0);
    this.pool = new Pool({ ...options, memoryMegabytes: most });
  }

  /** Gives the jobs that have ended, in order: all of them, unless it was stopped. */
  async run(): Promise<Entry[]> {
    const { folder, signal } = this.options;
    const pending = await this.resume();
    const stop = (): Promise<void> => {
      this.stopped = true;
      return this.pool.close();
    };
    if (signal.aborted) await stop();
    signal.addEventListener('abort', stop);
    try {
      await this.forEach(pending, (job, lane) => this.slice(job, lane));
      await this.forEach(this.lackingPages(), async (job, lane) => {
        await lane.run(job.task);
        await this.writePage(job, lane);
      });
    } finally {
      signal.removeEventListener('abort', stop);
      await stop();
    }
    const entries = this.entries.filter((entry) => entry !== undefined);
    folder.write(folder.summary, summaryText(entries));
    folder.write(
      folder.index,
      indexPage(entries, this.jobs.length, (path) => folder.has(path)),
    );
    return entries;
  }

  /** Takes over the results that still stand, and gives the jobs that are left. */
  private async resume(): Promise<Pending[]> {
    const { folder, sources, fresh } = this.options;
    folder.prepare(this.jobs.map(({ name }) => name));
    // Everything is read before anything is removed, so that a folder is refused whole.
    for (const [rank, job] of this.jobs.entries()) {
      const fingerprint = (this.fingerprints[rank] = await sources.fingerprint(job));
      const earlier = folder.read(job.name);
      if (earlier && !fresh && stands(earlier, fingerprint, job)) this.enter(rank, earlier, true);
    }
    const pending: Pending[] = [];
    for (const [rank, job] of this.jobs.entries()) {
      if (this.entries[rank]) continue;
      folder.forget(job.name);
      if (job.task) pending.push({ rank, task: job.task });
      else this.save(rank, unsliced(job.error));
    }
    return pending;
  }

  private async forEach(
    pending: readonly Pending[],
    work: (job: Pending, lane: Lane) => Promise<void>,
  ): Promise<void> {
    await Promise.all(
      bySession(pending).map((job) => this.pool.use(job.task, (lane) => work(job, lane))),
    );
  }

  private async slice(job: Pending, lane: Lane): Promise<void> {
    const outcome = await lane.run(job.task);
    // Ctrl-C reaches Maude too, and that is no failure of the job.
    if (this.stopped) return;
    this.save(job.rank, outcome);
    if (outcome.status === 'sliced' && this.firsts.get(outcome.group) === job.rank)
      await this.writePage(job, lane);
  }

  private save(rank: number, outcome: Outcome): void {
    const { name, task } = this.jobs[rank];
    // The limits of Node and of the system are not among the job's, so such a job is always tried again.
    const limited =
      outcome.status === 'failed' &&
      outcome.error.code === 'limit' &&
      !/^(Node|the system)'s/.test(outcome.error.message);
    const result: Result = {
      version: RESULT_VERSION,
      job: name,
      fingerprint: this.fingerprints[rank],
      ...outcome,
      ...(limited && task && { limits: task.limits }),
    };
    try {
      this.options.folder.save(result);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      return this.save(rank, unsliced(TOO_LONG));
    }
    this.enter(rank, result, false);
  }

  private enter(rank: number, result: Result, resumed: boolean): void {
    const entry = (this.entries[rank] = entryOf(result));
    this.options.onEntry(entry, resumed);
    if (result.status !== 'sliced') return;
    const first = this.firsts.get(result.group);
    if (first !== undefined && first < rank) return;
    if (first !== undefined) this.options.folder.remove(pagePath(this.jobs[first].name));
    this.firsts.set(result.group, rank);
  }

  /** The first jobs of groups whose results were resumed without a page. */
  private lackingPages(): Pending[] {
    return [...this.firsts.values()].flatMap((rank) => {
      const { name, task } = this.jobs[rank];
      const settled = this.pagesTried.has(rank) || this.options.folder.has(pagePath(name));
      return task && !settled ? [{ rank, task }] : [];
    });
  }

  /** A slice without a page is still a result. */
  private async writePage({ rank, task }: Pending, lane: Lane): Promise<void> {
    const { name } = this.jobs[rank];
    this.pagesTried.add(rank);
    if (this.stopped) return;
    const html = await lane.page(task).catch((error: unknown) => {
      if (!this.stopped) this.options.warn(`${name} has no page: ${failureOf(error).message}`);
    });
    const stillFirst = this.firsts.get(this.entries[rank]?.line.group ?? '') === rank;
    if (html && stillFirst && !this.stopped) this.options.folder.write(pagePath(name), html);
  }
}
