import type { Socket } from 'node:net';
import { delimiter } from 'node:path';
import { execa, type ResultPromise } from 'execa';
import { MEGABYTE, type Limits } from './limits.js';
import { maudeLib } from './locate.js';
import { systemLimit, systemLimitError, systemRoom } from './system-limits.js';

/** The banner stays on, since it gives the version at no cost. */
const FLAGS = ['-no-wrap', '-no-ansi-color', '-no-tecla', '-no-advise', '-batch'];

/**
 * Sets the limits that only a shell can set, and joins the outputs so that their order is kept.
 * A watchdog ends the process group when descriptor 3 closes, which it does however we end. That
 * needs no signal handler, which would have to wait for a long computation of ours to finish.
 */
const SCRIPT = `
  (read -r _; kill -s KILL 0) <&3 >/dev/null 2>&1 &
  ulimit -S -s "$1" 2>/dev/null || ulimit -S -s "$(ulimit -H -s)" 2>/dev/null
  ulimit -S -v "$2" 2>/dev/null
  ulimit -c 0 2>/dev/null
  shift 2
  exec "$@" 2>&1 3<&-`;

const MAX_STACK_MEGABYTES = 4_096;
/** What we need ourselves for a run that is too small to be watched. */
const LEAST_ROOM = 40 * MEGABYTE;

const OPTIONS = {
  // Maude looks for library files in its working folder, where the user may have others.
  cwd: '/',
  stdio: ['pipe', 'pipe', 'ignore', 'pipe'],
  buffer: false,
  reject: false,
  // A group of its own keeps Ctrl-C from Maude, and takes in the children of a wrapper script.
  detached: true,
  cleanup: false,
} as const;

export type Subprocess = ResultPromise<typeof OPTIONS>;

/** Starts Maude. The stack gets enough for deep terms, but so little that endless recursion stops soon. */
export function launch(path: string, limits: Limits): Subprocess {
  if (systemRoom() < LEAST_ROOM) throw systemLimitError();
  const memoryMegabytes = Math.min(limits.memoryMegabytes, systemLimit() / MEGABYTE);
  const sizes = [
    Math.min(Math.max(8, memoryMegabytes / 32), MAX_STACK_MEGABYTES),
    memoryMegabytes,
  ].map((megabytes) => (megabytes < 2 ** 40 ? String(Math.ceil(megabytes * 1024)) : 'unlimited'));
  const env = { ...process.env, MAUDE_LIB: maudeLib().join(delimiter) || undefined };
  const child = execa('/bin/sh', ['-c', SCRIPT, 'sh', ...sizes, path, ...FLAGS], {
    ...OPTIONS,
    env,
    extendEnv: false,
  });
  const lifeline = child.stdio[3] as Socket;
  lifeline.unref?.();
  let killed = false;
  child.kill = () => {
    if (killed || child.pid === undefined) return false;
    killed = true;
    // execa settles only once this has closed too.
    lifeline.ref?.();
    try {
      return process.kill(-child.pid, 'SIGKILL');
    } catch {
      // Someone else has ended the whole group.
      return false;
    }
  };
  void child.once('exit', () => child.kill());
  return child;
}
