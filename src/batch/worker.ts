import { isMainThread, parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { failureOf, type Failure, type Outcome, type Task } from './job.js';
import { Runner, type Start } from './runner.js';

export interface WorkerData {
  readonly batchWorker: true;
  readonly maude: string;
}

export type Request =
  | { readonly kind: 'run'; readonly task: Task }
  | { readonly kind: 'page' }
  | { readonly kind: 'close' };

export type Answer =
  | { readonly kind: 'outcome'; readonly outcome: Outcome }
  | { readonly kind: 'page'; readonly html: string }
  | { readonly kind: 'failure'; readonly error: Failure };

export type Message = Answer | ({ readonly kind: 'started' } & Start);

export const isBatchWorker = (): boolean =>
  !isMainThread && (workerData as WorkerData | undefined)?.batchWorker === true;

/** Answers the pool's requests. The thread ends when it is told to close. */
export function serveJobs(): void {
  const port = parentPort as MessagePort;
  const post = (message: Message): void => port.postMessage(message);
  const closing = new AbortController();
  const runner = new Runner({
    maude: (workerData as WorkerData).maude,
    signal: closing.signal,
    onStart: (start) => post({ kind: 'started', ...start }),
  });
  const answer = async (request: Request): Promise<Answer> =>
    request.kind === 'run'
      ? { kind: 'outcome', outcome: await runner.run(request.task) }
      : { kind: 'page', html: await runner.page() };

  let working: Promise<void> = Promise.resolve();
  port.on('message', (request: Request) => {
    if (request.kind === 'close') {
      closing.abort();
      void working.then(() => runner.close()).then(() => process.exit(0));
    } else {
      working = answer(request)
        .then(post)
        .catch((error: unknown) => post({ kind: 'failure', error: failureOf(error) }));
    }
  });
}
