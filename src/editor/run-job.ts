import { fork } from 'node:child_process';
import { SliceError } from '../errors.js';
import type { Job, Message, Result } from './job.js';

/** Does a job in a new process of `program`. Its Maudes end when it does, however that happens. */
export function runJob(
  program: string,
  job: Job,
  signal: AbortSignal,
  onProgress: (message: string) => void,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const child = fork(program, ['lsp', '--job'], {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      serialization: 'advanced',
      signal,
      killSignal: 'SIGKILL',
    });
    child.on('error', reject);
    child.on('exit', (code, killedBy) => {
      const cause = `the run ended early (${killedBy ?? `exit ${code}`}), most likely out of memory`;
      reject(new SliceError('limit', cause));
    });
    child.on('message', (message: Message) => {
      if ('progress' in message) return onProgress(message.progress);
      if ('result' in message) resolve(message.result);
      else reject(new SliceError(message.failure.code, message.failure.message, message.failure));
      child.disconnect();
    });
    child.send(job);
  });
}
