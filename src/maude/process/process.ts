// How do we talk to Maude? One process, found or installed by the files beside this one, kept within
// its limits, and ended with us. `await new MaudeProcess(findMaude()).ask('reduce 1 + 1 .')` gives
// Maude's answer as text, or throws a SliceError that says why there is none.
import type { Socket } from 'node:net';
import { excerptOf, SliceError } from '../../errors.js';
import { hasOpenComment } from '../../source/lexer.js';
import {
  deathError,
  notMaude,
  readBanner,
  secondsToStart,
  silenceError,
  startUpError,
  type Ending,
} from './health.js';
import { launch, type Subprocess } from './launch.js';
import { checkHeap, DEFAULT_LIMITS, limitError, MEGABYTE, type Limits } from './limits.js';

export interface ProcessOptions {
  readonly limits?: Limits | undefined;
  readonly signal?: AbortSignal | undefined;
}

interface Request {
  /** Takes the next whole lines of the answer. */
  readonly take: (text: string) => void;
  readonly finish: (end: End) => void;
  readonly fail: (error: unknown) => void;
}

/** A request that was sent, with the markers that follow it. */
interface Sent extends Request {
  /** The name in its probe. */
  readonly probe: string | undefined;
  readonly marked: boolean;
}

interface End {
  /** Whether Maude was ready for a new command after the text. */
  readonly complete: boolean;
  /** Whether Maude was inside a module or a view after the text. */
  readonly inModule: boolean;
  /** The number that Maude's warnings give to the line after the text. */
  readonly nextLine: number;
}

export interface Reply extends End {
  readonly output: string;
}

const END_MARK = '\x01';
/** Goes before the end mark, since an open `latex` attribute swallows one character. */
const SPARE_MARK = '\x02';
/** How long a probe may go unanswered before the end mark is sent after it. */
const PATIENCE_MILLISECONDS = 100;
const MAX_TIMER = 2 ** 31 - 1;
/** Below the longest string that Node can hold. */
const MAX_ANSWER = 400 * MEGABYTE;
const HEAP_CHECK_INTERVAL = MEGABYTE;
const TAIL = 2_000;

/**
 * A running Maude. Requests are written at once and answered in order.
 *
 * Two markers tell where an answer ends. The probe is a command that Maude answers only if the
 * request left no command or module open. The end mark is a control character, which Maude's
 * lexer reports as skipped whatever it is in the middle of, so that waiting for it cannot hang.
 * Maude writes these answers a character at a time, which costs more than a small command does. So
 * commands get only a probe, and the end mark follows if that is slow to come back.
 */
export class MaudeProcess {
  readonly limits: Limits;
  /** Settles once Maude has started: with its version, or with why it cannot be used. */
  readonly version: Promise<string>;

  private readonly child: Subprocess;
  private readonly ended: Promise<void>;
  private readonly marker = `Q${Math.random().toString(36).slice(2, 8).padEnd(6, '0')}`;
  private readonly frames = new RegExp(
    `Warning: <standard input>, line (\\d+)([^\\n]*?): (?:no module (${this.marker}\\w)\\.|skipped: ([${END_MARK}${SPARE_MARK}]))\\n`,
    'g',
  );
  private readonly requests: Sent[] = [];
  private failure: { readonly error: unknown } | undefined;
  private started = false;
  private probes = 0;
  private probed = false;
  private patience: NodeJS.Timeout | undefined;
  private unfinishedLine = '';
  /** The end of the current answer, which says why Maude died if it does. */
  private tail = '';
  private traced = 0;
  private spentMilliseconds = 0;
  private busySince = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly path: string,
    { limits = DEFAULT_LIMITS, signal }: ProcessOptions = {},
  ) {
    signal?.throwIfAborted();
    this.limits = limits;
    this.child = launch(path, limits);
    // A write fails only when Maude has ended, which is reported with its cause.
    this.child.stdin.on('error', () => undefined);
    this.child.stdout.setEncoding('utf8').on('data', (chunk: string) => this.receive(chunk));
    const abort = (): void => this.stop(signal?.reason);
    signal?.addEventListener('abort', abort);
    this.ended = this.child.then(({ exitCode, signal: killedBy }) => {
      signal?.removeEventListener('abort', abort);
      const output = this.tail + this.unfinishedLine.slice(-TAIL);
      this.stop(this.causeOfDeath({ exitCode, signal: killedBy, output }));
    });
    this.version = optional(this.greet());
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get alive(): boolean {
    return !this.failure;
  }

  /** Runs commands and gives what Maude printed, warnings included. */
  ask(commands: string): Promise<string> {
    const parts: string[] = [];
    return optional(this.run(commands, this.collector(parts)).then(() => parts.join('')));
  }

  /** Runs commands and hands over their output while Maude is still writing it. */
  stream(commands: string, onLines: (lines: string[]) => void): Promise<void> {
    let checkHeapAt = HEAP_CHECK_INTERVAL;
    let size = 0;
    return this.run(commands, (text) => {
      this.traced += text.length;
      if (this.traced > this.limits.traceMegabytes * MEGABYTE) {
        throw limitError('traceMegabytes', this.limits);
      }
      if ((size += text.length) > checkHeapAt) {
        checkHeapAt = size + HEAP_CHECK_INTERVAL;
        checkHeap(this.limits);
      }
      const lines = text.split('\n');
      if (lines[lines.length - 1] === '') lines.pop();
      onLines(lines);
    });
  }

  /** Sends text that may leave a module open. Only the `last` piece of a module is probed. */
  async feed(text: string, last: boolean): Promise<Reply> {
    const parts: string[] = [];
    const end = await new Promise<End>((finish, fail) => {
      this.send(
        text,
        { probed: last, marked: true },
        { take: this.collector(parts), finish, fail },
      );
    });
    return { ...end, output: parts.join(''), nextLine: end.nextLine - (last ? 1 : 0) };
  }

  /** Gives the next job its full allowance of time and trace. */
  restartClock(): void {
    this.spentMilliseconds = 0;
    this.traced = 0;
    if (this.requests.length > 0) this.startClock();
  }

  /** What is left of the time limit, between requests. */
  get millisecondsLeft(): number {
    return this.limits.seconds * 1000 - this.spentMilliseconds;
  }

  /** Sends Maude a signal that it is expected to survive. */
  signal(name: NodeJS.Signals): void {
    try {
      if (this.alive && this.pid) process.kill(this.pid, name);
    } catch {
      // Maude has just ended, which its requests report, or this system lacks the signal.
    }
  }

  /** Ends Maude, and waits until it is gone. */
  async close(): Promise<void> {
    this.stop(new SliceError('maude-failed', 'Maude was closed'));
    await this.ended;
  }

  private greet(): Promise<string> {
    const parts: string[] = [];
    return new Promise((resolve, fail) => {
      const finish = (): void => {
        resolve(readBanner(this.path, parts.join('')));
        this.started = true;
      };
      this.send('', { probed: true, marked: true }, { take: this.collector(parts), finish, fail });
    });
  }

  private collector(parts: string[]): Request['take'] {
    let size = 0;
    return (text) => {
      parts.push(text);
      if ((size += text.length) > this.answerLimit) throw this.answerTooLong();
    };
  }

  private get answerLimit(): number {
    return Math.min(MAX_ANSWER, (this.limits.memoryMegabytes * MEGABYTE) / 2);
  }

  private answerTooLong(): SliceError {
    if (this.answerLimit < MAX_ANSWER) return limitError('memoryMegabytes', this.limits);
    return new SliceError('limit', `Maude's answer is longer than ${MAX_ANSWER / MEGABYTE} MB`);
  }

  private run(commands: string, take: Request['take']): Promise<void> {
    const done = new Promise<void>((resolve, fail) => {
      const finish = ({ complete }: End): void => {
        if (!complete) throw unfinished(commands);
        resolve();
      };
      this.send(commands, { probed: true, marked: false }, { take, finish, fail });
    });
    return optional(done);
  }

  private send(
    text: string,
    { probed, marked }: { probed: boolean; marked: boolean },
    request: Request,
  ): void {
    if (this.failure) throw this.failure.error;
    // A block comment is the one thing that would swallow the marks.
    if (hasOpenComment(text)) throw unfinished(text);
    if (text.includes(END_MARK))
      throw new SliceError('bad-input', 'a command for Maude has a control character');
    const probe = probed ? this.marker + (this.probes++ % 36).toString(36) : undefined;
    if (this.requests.push({ ...request, probe, marked }) === 1) {
      this.keepNodeRunning(true);
      this.startClock();
    }
    const markers =
      (probe ? `select ${probe} .\n` : '') + (marked ? `${SPARE_MARK}${END_MARK}\n` : '');
    const { stdin } = this.child;
    // Requests that are made together go in one write, since each write wakes Maude.
    stdin.cork();
    stdin.write(`${text}\n${markers}`);
    queueMicrotask(() => stdin.uncork());
    if (!marked)
      this.patience ??= setTimeout(() => this.sendEndMark(), PATIENCE_MILLISECONDS).unref();
  }

  private sendEndMark(): void {
    this.patience = undefined;
    if (this.requests.at(-1)?.marked !== false) return;
    const ignore = (): void => undefined;
    this.send('', { probed: false, marked: true }, { take: ignore, finish: ignore, fail: ignore });
  }

  private receive(chunk: string): void {
    if (this.failure) return;
    try {
      const cut = chunk.lastIndexOf('\n') + 1;
      const lines = cut > 0 ? this.unfinishedLine + chunk.slice(0, cut) : '';
      this.unfinishedLine = cut > 0 ? chunk.slice(cut) : this.unfinishedLine + chunk;
      if (this.unfinishedLine.length > this.answerLimit) throw this.answerTooLong();
      this.dispatch(lines);
    } catch (error) {
      this.stop(error);
    }
  }

  /** Hands whole lines to the requests that they answer. */
  private dispatch(text: string): void {
    if (![this.marker, END_MARK, SPARE_MARK].some((mark) => text.includes(mark)))
      return this.deliver(text);
    let from = 0;
    for (const { 0: frame, 1: line, 2: module, 3: probe, 4: mark, index } of text.matchAll(
      this.frames,
    )) {
      this.deliver(text.slice(from, index));
      from = index + frame.length;
      if (mark === SPARE_MARK) continue;
      const [request] = this.requests;
      if (probe) this.probed = probe === request?.probe;
      if (mark || !request?.marked) this.finishRequest(Number(line), module !== '');
    }
    this.deliver(text.slice(from));
  }

  private deliver(text: string): void {
    if (!text) return;
    this.tail = text.length >= TAIL ? text.slice(-TAIL) : (this.tail + text).slice(-TAIL);
    this.requests[0]?.take(text);
  }

  private finishRequest(nextLine: number, inModule: boolean): void {
    const wasStarted = this.started;
    this.requests[0]?.finish({ complete: this.probed, inModule, nextLine });
    if (this.failure) return;
    this.requests.shift();
    this.probed = false;
    this.tail = '';
    if (this.requests.length === 0) {
      clearTimeout(this.timer);
      this.spentMilliseconds += performance.now() - this.busySince;
      this.keepNodeRunning(false);
    } else if (!wasStarted) this.startClock();
  }

  /** The clock runs only while a request waits, so an open session can be kept for later. */
  private startClock(): void {
    clearTimeout(this.timer);
    this.busySince = performance.now();
    const seconds = this.started ? this.limits.seconds : secondsToStart(this.limits);
    const expire = (): void => {
      if (this.started) this.stop(limitError('seconds', this.limits));
      else this.stop(silenceError(this.path, this.tail, this.limits));
    };
    const left = Math.max(0, seconds * 1000 - this.spentMilliseconds);
    this.timer = setTimeout(expire, Math.min(left, MAX_TIMER));
  }

  /** An idle Maude must not keep a program from exiting that forgot to close it. */
  private keepNodeRunning(keep: boolean): void {
    for (const handle of [this.child, this.child.stdin as Socket, this.child.stdout as Socket]) {
      if (keep) handle.ref?.();
      else handle.unref?.();
    }
  }

  private causeOfDeath(ending: Ending): SliceError {
    if (this.started) return deathError(ending, this.limits);
    const stranger = ending.exitCode === 0 && !ending.output.includes('Maude');
    return (
      startUpError(this.path, ending.output) ??
      (stranger ? notMaude(this.path, ending.output) : deathError(ending, this.limits))
    );
  }

  /** Kills Maude. Every waiting and later request fails with the first cause. */
  stop(error: unknown): void {
    if (this.failure) return;
    this.failure = { error };
    clearTimeout(this.timer);
    this.child.kill();
    this.keepNodeRunning(true);
    // Callers hear of the failure once the process is gone, so that none is ever left behind.
    const waiting = this.requests.splice(0);
    this.child.stdout.destroy();
    void this.ended.then(() => waiting.forEach((request) => request.fail(error)));
  }
}

/** One failure rejects every waiting request, and a caller stops at the first that it awaits. */
function optional<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

function unfinished(commands: string): SliceError {
  return new SliceError('bad-input', 'a command, module or comment for Maude is never closed', {
    excerpt: excerptOf(commands),
  });
}
