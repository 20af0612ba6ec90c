import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Head } from '../../src/batch/folder.js';
import type { Sliced } from '../../src/batch/job.js';
import type { Line } from '../../src/batch/summary.js';
import type { Report } from '../../src/report/json.js';
import { ROOT, runCli, type Outcome, type RunningCli } from '../support/cli.js';

export const LEDGER = readFileSync(join(ROOT, 'test/cases/ledger.maude'), 'utf8');

/** Two processes and a lock that does not lock, with a clock and a log that do not matter. */
export const MUTEX = `load model-checker
mod MUTEX is
  including MODEL-CHECKER .
  protecting NAT .
  sorts Mode Part Parts .
  subsorts Part < Parts < State .
  op none : -> Parts [ctor] .
  op _,_ : Parts Parts -> Parts [ctor assoc comm id: none] .
  ops idle crit : -> Mode [ctor] .
  ops a b : Mode -> Part [ctor] .
  ops log key : Nat -> Part [ctor] .
  ops both inA : -> Prop [ctor] .
  var P : Parts . var N : Nat .
  rl [enterA] : a(idle) => a(crit) .
  crl [enterB] : b(idle), key(N) => b(crit) if N > 0 .
  eq (a(crit), b(crit), P) |= both = true .
  eq (a(crit), P) |= inA = true .
endm
`;

export const manifest = (jobs: readonly unknown[], defaults: object = {}): string =>
  JSON.stringify({ version: 1, defaults, jobs }, null, 2);

export const batch = (cwd: string, ...args: string[]): Promise<Outcome> =>
  runCli(['batch', ...args], { cwd });

export const summaryIn = (folder: string, name = 'slices/summary.jsonl'): Line[] =>
  readFileSync(join(folder, name), 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export const resultOf = (folder: string, line: Line): Head & Sliced & { report: Report } =>
  JSON.parse(readFileSync(join(folder, 'slices', line.result), 'utf8'));

/** Every file below a folder, by its path there. */
export function contentsOf(folder: string): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  return Object.fromEntries(
    paths
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path, readFileSync(join(folder, path), 'utf8')]),
  );
}

/** Waits until a running batch has written that many results. */
export async function untilResults(run: RunningCli, out: string, count: number): Promise<void> {
  const results = join(out, 'results');
  const written = (): number =>
    statSync(results, { throwIfNoEntry: false })
      ? readdirSync(results).filter((name) => name.endsWith('.json')).length
      : 0;
  while (run.child.exitCode === null && written() < count) await sleep(10);
}
