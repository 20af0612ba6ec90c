// How are many runs sliced at once? Each job of the inputs goes to a thread with a Maude, its result
// is written as soon as it ends, and the results are listed by cause. Forty counterexamples of one race
// give `40 jobs: 40 sliced (1 cause)`. A result that an earlier run left is kept if it still stands.
import { isDeepStrictEqual } from 'node:util';
import { pagePath, reportPath, RESULT_VERSION, type Head, type ResultFolder } from './folder.js';
import { indexPage } from './index-page.js';
import { failureOf, unsliced, type Job, type Outcome, type Task } from './job.js';
import { Pool, type Lane, type PoolOptions } from './pool.js';
import { plainText, reportPage } from './report-page.js';
import { sessionKey } from './runner.js';
import type { Sources } from './sources.js';
import { entryOf, summaryText, type Entry, type Line } from './summary.js';

export interface BatchOptions extends Omit<PoolOptions, 'memoryMegabytes'> {
  readonly folder: ResultFolder;
  readonly sources: Sources;
  /** Files that the batch reads, besides those that its jobs load. */
  readonly inputs: readonly string[];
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

const DATED =
  'results of an earlier release are kept as they were, though some of its slices hid too much; --fresh slices them again';

/** Jobs that are alike in this have one interactive page between them. */
const pageKey = ({ cause, group }: Pick<Line, 'cause' | 'group'>): string => `${cause} ${group}`;

/** Whether running the job again would give the same. A Maude that died may have had bad luck. */
function stands(result: Head, fingerprint: string, { task }: Job): boolean {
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

/** Keeps the lowest rank under each key, and gives the one that lost, if any. */
function takeFirst(firsts: Map<string, number>, key: string, rank: number): number | undefined {
  const first = firsts.get(key);
  firsts.set(key, Math.min(first ?? rank, rank));
  return first === undefined ? undefined : Math.max(first, rank);
}

/** Runs the jobs that an earlier run has not settled, and writes the folder. */
export class Batch {
  private readonly entries: (Entry | undefined)[];
  /** The first job of each group, which has its page. So the page is the same on every run. */
  private readonly firsts = new Map<string, number>();
  private readonly firstsOfCauses = new Map<string, number>();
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
        const { fingerprint } = await lane.run(job.task);
        // A file that has changed since gives another slice than the result has.
        if (fingerprint === folder.read(this.jobs[job.rank].name)?.fingerprint)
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
    const { folder, sources, fresh, inputs } = this.options;
    folder.prepare(
      this.jobs.map(({ name }) => name),
      [...inputs, ...(await sources.filesOf(this.jobs))],
    );
    // Everything is read before anything is removed, so that a folder is refused whole.
    for (const [rank, job] of this.jobs.entries()) {
      const earlier = folder.read(job.name);
      if (!earlier || fresh || !stands(earlier, await sources.fingerprint(job), job)) continue;
      if (earlier.dated) this.options.warn(DATED);
      this.enter(rank, earlier, true);
    }
    const pending: Pending[] = [];
    for (const [rank, job] of this.jobs.entries()) {
      if (this.entries[rank]) {
        this.restoreReport(this.entries[rank].line);
        continue;
      }
      folder.forget(job.name);
      if (job.task) pending.push({ rank, task: job.task });
      else this.save(rank, { ...unsliced(job.error), fingerprint: await sources.fingerprint(job) });
    }
    return pending;
  }

  /** Version 0.1.0 wrote nothing for a reader, so that is made from the JSON. */
  private restoreReport({ job, status }: Line): void {
    const { folder } = this.options;
    const report = status === 'sliced' && !folder.has(reportPath(job)) && folder.reportOf(job);
    if (report) folder.write(reportPath(job), reportPage(job, plainText(report)));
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
    if (outcome.status === 'sliced' && this.firsts.get(pageKey(outcome)) === job.rank)
      await this.writePage(job, lane);
  }

  private save(rank: number, { fingerprint = '', ...outcome }: Outcome): void {
    const { folder } = this.options;
    const { name, task } = this.jobs[rank];
    const opening = { version: RESULT_VERSION, job: name, fingerprint } as const;
    let head: Head;
    if (outcome.status === 'sliced') {
      const { reports, ...sliced } = outcome;
      folder.write(reportPath(name), reportPage(name, reports.text));
      folder.save((head = { ...opening, ...sliced }), reports.json);
    } else {
      // The limits of Node and of the system are not the job's, so after those it is always tried again.
      const { code, message } = outcome.error;
      const limited = code === 'limit' && !/^(Node|the system)'s/.test(message);
      folder.save(
        (head = { ...opening, ...outcome, ...(limited && task && { limits: task.limits }) }),
      );
    }
    this.enter(rank, head, false);
  }

  private enter(rank: number, head: Head, resumed: boolean): void {
    const entry = (this.entries[rank] = entryOf(head));
    this.options.onEntry(entry, resumed);
    if (head.status !== 'sliced') return;
    const second = takeFirst(this.firstsOfCauses, head.cause, rank);
    if (second !== undefined) this.entries[second] = { line: (this.entries[second] as Entry).line };
    const pageless = takeFirst(this.firsts, pageKey(head), rank);
    if (pageless !== undefined && pageless !== rank)
      this.options.folder.remove(pagePath(this.jobs[pageless].name));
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
    const stillFirst = this.firsts.get(pageKey(this.entries[rank]?.line ?? {})) === rank;
    if (html && stillFirst && !this.stopped) this.options.folder.write(pagePath(name), html);
  }
}
