import { readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { execa, type ResultPromise } from 'execa';
import type { Limits } from './limits.js';
import { maudeLib } from './locate.js';

/** The banner stays on, since it gives the version at no cost. */
const FLAGS = ['-no-wrap', '-no-ansi-color', '-no-tecla', '-no-advise', '-batch'];

/**
 * Sets the limits that only a shell can set, and joins the outputs so that their order is kept.
 * Where Linux has `setpriv`, Maude ends with us even if we are killed with no chance to end it.
 */
const SCRIPT = `
  ulimit -S -s "$1" 2>/dev/null || ulimit -S -s "$(ulimit -H -s)" 2>/dev/null
  ulimit -S -v "$2" 2>/dev/null
  ulimit -c 0 2>/dev/null
  shift 2
  if setpriv --pdeathsig KILL true 2>/dev/null; then set -- setpriv --pdeathsig KILL "$@"; fi
  exec "$@" 2>&1`;

const MAX_STACK_MEGABYTES = 4_096;

const OPTIONS = {
  // Maude looks for library files in its working folder, where the user may have others.
  cwd: '/',
  stderr: 'ignore',
  buffer: false,
  reject: false,
  // execa ends the process when ours exits or is ended by a signal.
  cleanup: true,
  killSignal: 'SIGKILL',
} as const;

export type Subprocess = ResultPromise<typeof OPTIONS>;

/** Starts Maude. The stack gets enough for deep terms, but so little that endless recursion stops soon. */
export function launch(path: string, { memoryMegabytes }: Limits): Subprocess {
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
  // Replaced, not wrapped by callers, because execa's own clean-up calls it too.
  const kill = child.kill.bind(child);
  child.kill = () => {
    const running = child.exitCode === null && child.signalCode === null;
    if (running && child.pid !== undefined) killDescendants(child.pid);
    return running && kill('SIGKILL');
  };
  return child;
}

/** Kills the processes that `pid` started: a wrapper script may run Maude as its child. */
function killDescendants(pid: number): void {
  const family = [pid];
  for (const member of family) {
    try {
      const children = readFileSync(`/proc/${member}/task/${member}/children`, 'utf8');
      family.push(...children.split(' ').filter(Boolean).map(Number));
      if (member !== pid) process.kill(member, 'SIGKILL');
    } catch {
      // The process has ended already, or this system does not list children.
    }
  }
}
