import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import PQueue from 'p-queue';
import { limitError, MEGABYTE, type Limits } from '../maude/process/limits.js';
import { systemLimitError, systemRoom } from '../maude/process/system-limits.js';
import { errorOf, failureOf, unsliced, type Outcome, type Task } from './job.js';
import { sessionKey } from './runner.js';
import type { Answer, Message, Request, WorkerData } from './worker.js';

export interface PoolOptions {
  /** A module that calls `serveJobs` when it is loaded in a worker. */
  readonly program: URL;
  readonly maude: string;
  readonly size: number;
  /** The most that any task may use. */
  readonly memoryMegabytes: number;
}

/** Lets Maude's own clock, whose errors say more, run out before the watchdog does. */
const GRACE_MILLISECONDS = 1_000;
const MAX_TIMER = 2 ** 31 - 1;

/** Left to itself, each thread would set 512 MB of addresses aside for compiled code. */
const CODE_MEGABYTES = 48;
/** What a thread takes of a `ulimit` before its first job, and what it should have with one. */
const [LEAST_ROOM, LANE_ROOM] = [200 * MEGABYTE, 400 * MEGABYTE];

/** How many of `wanted` threads fit into the system's limit on memory, which they all share. */
export function lanesThatFit(wanted: number): number {
  const room = systemRoom();
  if (room < LEAST_ROOM) throw systemLimitError();
  return Math.min(wanted, Math.max(1, Math.floor(room / LANE_ROOM)));
}

/** A thread's heap has room above the limit, so that a job's own check of it comes first. */
const heapFor = (megabytes: number): number => Math.min(megabytes * 1.5 + 64, 2 ** 20);

/**
 * Each thread optimises its code anew, on cores that the other threads need. For small jobs that was
 * a quarter of all processor time, for no gain, so only code that is really hot is optimised.
 */
function optimiseLater(): void {
  // Later releases of Node do not have this flag.
  if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=1000000');
}

/**
 * A worker thread with its Maude. Most of a small job's time is the slicer's, so one thread could
 * not keep several Maudes busy; and only a thread can be stopped in the middle of slicing.
 */
export class Lane {
  /** Which module its Maude has loaded. */
  key: string | undefined;
  alive = true;

  private readonly worker: Worker;
  private readonly ended: Promise<void>;
  private maudePid: number | undefined;
  private fingerprint: string | undefined;
  private waiting: { readonly limits: Limits; readonly finish: (a: Answer) => void } | undefined;
  private watchdog: NodeJS.Timeout | undefined;
  private cause: unknown;

  constructor({ program, maude, memoryMegabytes }: PoolOptions) {
    this.worker = new Worker(program, {
      workerData: { batchWorker: true, maude } satisfies WorkerData,
      resourceLimits: {
        maxOldGenerationSizeMb: heapFor(memoryMegabytes),
        codeRangeSizeMb: CODE_MEGABYTES,
      },
    });
    this.worker.on('message', (message: Message) => this.receive(message));
    this.worker.on('error', (error: NodeJS.ErrnoException) => {
      const limits = error.code === 'ERR_WORKER_OUT_OF_MEMORY' && this.waiting?.limits;
      this.kill(limits ? limitError('memoryMegabytes', limits) : error);
    });
    this.ended = new Promise((done) => {
      this.worker.on('exit', () => {
        this.alive = false;
        if (this.waiting)
          this.finish({ kind: 'failure', error: failureOf(this.cause ?? 'a worker ended') });
        done();
      });
    });
  }

  async run(task: Task): Promise<Outcome> {
    this.key = sessionKey(task);
    this.fingerprint = undefined;
    const answer = await this.ask({ kind: 'run', task }, task.limits);
    if (answer.kind !== 'outcome') {
      const error = answer.kind === 'failure' ? answer.error : failureOf('no outcome');
      return { ...unsliced(error), fingerprint: this.fingerprint };
    }
    const { outcome } = answer;
    // What a runaway job left in the heap must not count against the next one.
    if (outcome.status === 'failed' && outcome.error.code === 'limit') await this.close();
    return outcome;
  }

  /** The page of the task that it has just run. */
  async page({ limits }: Task): Promise<string> {
    const asked = this.ask({ kind: 'page' }, limits);
    this.watch();
    const answer = await asked;
    if (answer.kind === 'page') return answer.html;
    throw errorOf(answer.kind === 'failure' ? answer.error : failureOf('no page'));
  }

  /** Has the thread end its Maude, or ends both if the thread is too busy to listen. */
  async close(): Promise<void> {
    this.worker.postMessage({ kind: 'close' } satisfies Request);
    const timer = setTimeout(() => this.kill('the batch was stopped'), GRACE_MILLISECONDS);
    await this.ended;
    clearTimeout(timer);
  }

  private ask(request: Request, limits: Limits): Promise<Answer> {
    return new Promise((finish) => {
      if (!this.alive) return finish({ kind: 'failure', error: failureOf(this.cause) });
      this.waiting = { limits, finish };
      this.worker.postMessage(request);
    });
  }

  private receive(message: Message): void {
    if (!this.alive) return;
    if (message.kind !== 'started') return this.finish(message);
    this.maudePid = message.maudePid;
    this.fingerprint = message.fingerprint;
    this.watch();
  }

  private watch(): void {
    if (!this.waiting) return;
    const { limits } = this.waiting;
    const allowed = Math.min(limits.seconds * 1000 + GRACE_MILLISECONDS, MAX_TIMER);
    this.watchdog = setTimeout(() => this.kill(limitError('seconds', limits)), allowed);
  }

  private finish(answer: Answer): void {
    clearTimeout(this.watchdog);
    this.waiting?.finish(answer);
    // From here on the thread may end that Maude, and the system give its number to another process.
    this.waiting = this.maudePid = undefined;
  }

  /** A Maude that is not at work ends by itself, when the thread's end closes its input. */
  private kill(cause: unknown): void {
    this.cause ??= cause;
    this.alive = false;
    try {
      if (this.maudePid !== undefined) process.kill(this.maudePid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
    this.maudePid = undefined;
    void this.worker.terminate();
  }
}

/** Lanes that are started when needed, and replaced when they die. */
export class Pool {
  private readonly queue: PQueue;
  private readonly lanes = new Set<Lane>();
  private idle: Lane[] = [];
  private closing: Promise<unknown> | undefined;

  constructor(private readonly options: PoolOptions) {
    optimiseLater();
    this.queue = new PQueue({ concurrency: options.size });
  }

  /** Queues work on a task. It gets a lane that has the task's module loaded, if one is free. */
  use(task: Task, work: (lane: Lane) => Promise<void>): Promise<void> {
    return this.queue.add(async () => {
      if (this.closing) return;
      const key = sessionKey(task);
      const free = this.idle.filter((lane) => lane.alive);
      const lane = free.find((other) => other.key === key) ?? free[0] ?? new Lane(this.options);
      this.lanes.add(lane);
      this.idle = free.filter((other) => other !== lane);
      try {
        await work(lane);
      } finally {
        this.idle.push(lane);
      }
    });
  }

  /** Drops the work that has not begun, and waits until every thread and Maude is gone. */
  async close(): Promise<void> {
    await (this.closing ??= Promise.all([...this.lanes].map((lane) => lane.close())));
  }
}
