// Whole-process time and peak memory of one run.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { findMaude } from '../../src/maude/process/locate.js';
import { inProject } from '../harness.js';

export interface Cost {
  readonly seconds: number;
  /** The peaks of the process and of all that it started, added up. */
  readonly megabytes?: number | undefined;
}

const POLL_MILLISECONDS = 20;

/** Empty once the process has ended, and on a system with no /proc. */
function procFile(pid: string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

/** Notes the kernel's high-water mark, in kilobytes, for a process and its descendants. */
function notePeaks(root: string, peaks: Map<string, number>): void {
  const pids = [root];
  for (const pid of pids) {
    const peak = /^VmHWM:\s*(\d+)/m.exec(procFile(pid, 'status'));
    if (peak) peaks.set(pid, Number(peak[1]));
    pids.push(...(procFile(pid, `task/${pid}/children`).match(/\d+/g) ?? []));
  }
}

async function measure(program: string, args: readonly string[], input = ''): Promise<Cost> {
  const start = performance.now();
  const child = spawn(program, args, { stdio: ['pipe', 'ignore', 'pipe', 'pipe'] });
  // A program that fails at once closes its input, and is reported by its status below.
  child.stdin?.on('error', () => {}).end(input);
  const [pid, peaks] = [String(child.pid), new Map<string, number>()];
  const poll = setInterval(() => notePeaks(pid, peaks), POLL_MILLISECONDS);
  const [[status, signal], errors, ownPeak] = await Promise.all([
    once(child, 'close'),
    text(child.stdio[2] as Readable),
    text(child.stdio[3] as Readable),
  ]).finally(() => clearInterval(poll));
  const seconds = (performance.now() - start) / 1000;
  // Maude exits with 0 whatever it made of its commands.
  const complaint = /^Warning: <standard input>.*/m.exec(errors)?.[0];
  if (status !== 0 || complaint) {
    throw new Error(complaint ?? (errors.trim().split('\n')[0] || `ended by ${signal ?? status}`));
  }
  if (ownPeak) peaks.set(pid, Number(ownPeak));
  const kilobytes = [...peaks.values()].reduce((sum, peak) => sum + peak, 0);
  return { seconds, megabytes: kilobytes > 0 ? kilobytes / 1024 : undefined };
}

/** The built command, with `--summary`. A slow machine should give a figure, not a timeout. */
export const measureSlicer = (args: readonly string[]): Promise<Cost> =>
  measure(process.execPath, [
    ...['--require', inProject('benchmarks/speed/report-peak.cjs'), inProject('dist/cli.js')],
    ...[...args, '--summary', '--timeout', '3600'],
  ]);

/** Maude alone, with its output discarded. */
export const measureMaude = (file: string, commands: string): Promise<Cost> =>
  measure(findMaude(), ['-no-banner', '-no-wrap', '-batch', file], `${commands}\nquit\n`);
