import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { findMaude } from '../../src/maude/process/locate.js';
import { startCli } from '../support/cli.js';
import { ENDLESS, folderWith, script } from '../support/maude.js';
import {
  batch,
  contentsOf,
  LEDGER,
  manifest,
  resultOf,
  summaryIn,
  untilResults,
} from './support.js';

const ledgerJob = (i: number): object => ({
  command: 'rewrite',
  term: `< ann | ${30 + i} > ; < bob | ${i % 7} > ; take(ann, ${i % 5}) ; put(bob, ${i % 11})${
    i % 3 === 0 ? ` ; move(bob, ann, ${i % 4})` : ''
  }`,
  observe: i % 2 ? '< ann | _ >' : '< bob | _ >',
});
const spin = { file: 'endless.maude', command: 'reduce', term: 'spin(0)' };
const FILES = { 'ledger.maude': LEDGER, 'endless.maude': ENDLESS };
const defaults = { file: 'ledger.maude' };

test('200 jobs give 197 results and 3 named failures, also when interrupted and resumed', async () => {
  // The victim's Maude is known by its stack, which is a 32nd of its memory limit.
  const maude = script(`
    if [ "$(ulimit -s)" = 32000 ]; then (sleep 1; kill -KILL $$) >/dev/null 2>&1 <&- & fi
    exec '${findMaude()}' "$@"`);
  const jobs = Array.from({ length: 200 }, (_, i) => ledgerJob(i));
  jobs[20] = { name: 'malformed', command: 'rewrite', term: '< ann | 30 ; take(ann, 5)' };
  jobs[90] = { name: 'never-ends', ...spin, timeout: 1 };
  jobs[150] = { name: 'killed', ...spin, maxMemory: 1000 };
  const folder = folderWith({ ...FILES, 'jobs.json': manifest(jobs, defaults) });
  const args = ['jobs.json', '--maude', maude];

  const whole = await batch(folder, ...args, '--jobs', '2');
  expect(whole.status).toBe(4);
  expect(whole.stdout).toMatch(/^200 jobs: 197 sliced \(\d+ causes\), 3 failed\n/);
  expect(whole.stderr).toMatch(/^failed: malformed: the term/m);
  expect(whole.stderr).toMatch(/^failed: never-ends: the time limit of 1 s was reached/m);
  expect(whole.stderr).toMatch(/^failed: killed: Maude was killed by SIGKILL/m);
  expect(readdirSync(join(folder, 'slices/results'))).toHaveLength(197);
  expect(readdirSync(join(folder, 'slices/failures'))).toEqual([
    'killed.json',
    'malformed.json',
    'never-ends.json',
  ]);

  const again = [...args, '--jobs', '3', '--out', 'again'];
  const run = startCli(['batch', ...again], { cwd: folder });
  await untilResults(run, join(folder, 'again'), 40);
  run.child.kill('SIGINT');
  expect(await run.outcome).toMatchObject({ signal: 'SIGINT', stdout: '' });
  const finished = summaryIn(folder, 'again/summary.jsonl').length;
  expect(finished).toBeGreaterThanOrEqual(40);
  expect(finished).toBeLessThan(200);

  const resumed = await batch(folder, ...again);
  expect(resumed.stderr).toContain(`${finished} of the jobs were done by an earlier run`);
  expect(contentsOf(join(folder, 'again'))).toEqual(contentsOf(join(folder, 'slices')));
}, 300_000);

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)(
  '%s ends every busy Maude, and fails no job',
  async (signal) => {
    const jobs = manifest([ledgerJob(1), spin, spin], defaults);
    const folder = folderWith({ ...FILES, 'jobs.json': jobs });
    const run = startCli(['batch', 'jobs.json', '--jobs', '3'], { cwd: folder });
    await untilResults(run, join(folder, 'slices'), 1);
    // A terminal sends the signal to Maude as well.
    const maudes = run.helpers();
    run.child.kill(signal);
    for (const pid of maudes) {
      try {
        process.kill(pid, signal);
      } catch {
        // The command was quicker.
      }
    }
    const { stderr, ...outcome } = await run.outcome;
    expect(outcome.signal).toBe(signal);
    expect(stderr).toContain('interrupted with 1 of 3 jobs done');
    const files = Object.keys(contentsOf(join(folder, 'slices')));
    expect(files.filter((file) => /failures|\.tmp$/.test(file))).toEqual([]);
  },
);

test('a job that fills the memory fails alone', async () => {
  const jobs = manifest(
    [{ name: 'greedy', ...spin, term: 'hoard(leaf, 0)' }, ledgerJob(1)],
    defaults,
  );
  const folder = folderWith({ ...FILES, 'jobs.json': jobs });
  const { stderr } = await batch(folder, 'jobs.json', '--jobs', '1', '--max-memory', '100');
  expect(stderr).toMatch(/^failed: greedy: the memory limit of 100 MB/m);
  expect(summaryIn(folder).map(({ status }) => status)).toEqual(['failed', 'sliced']);
});

test('a damaged result is made again, and what a killed run left half written is removed', async () => {
  const folder = folderWith({ ...FILES, 'jobs.json': manifest([1, 2].map(ledgerJob), defaults) });
  await batch(folder, 'jobs.json');
  const before = contentsOf(join(folder, 'slices'));
  writeFileSync(join(folder, 'slices/results/jobs-1.json'), '{"version": 1, "job": "jo');
  writeFileSync(join(folder, 'slices/results/jobs-2.json.123.tmp'), '{');
  writeFileSync(join(folder, 'slices/results/of-another-shard.json.124.tmp'), '{');
  await batch(folder, 'jobs.json');
  expect(contentsOf(join(folder, 'slices'))).toEqual({
    ...before,
    'results/of-another-shard.json.124.tmp': '{',
  });
});

test('a result of a file that was edited while the batch ran does not outlive the edit', async () => {
  const model = (n: number): string => `fmod M is pr NAT . op n : -> Nat . eq n = ${n} . endfm`;
  const jobs = ['first', 'second'].map((name) => ({ file: `${name}.maude`, term: 'n' }));
  const folder = folderWith({
    'first.maude': model(1),
    'second.maude': 'load part',
    'part.maude': model(1),
    'edited.maude': model(2),
    'jobs.json': manifest(jobs, { command: 'reduce' }),
  });
  // The edit comes as the first job's Maude starts, when the batch has read every file once.
  const maude = script(
    `cp '${folder}/edited.maude' '${folder}/part.maude'\nexec '${findMaude()}' "$@"`,
  );
  const values = (): string[] =>
    summaryIn(folder).map((l) => resultOf(folder, l).report.sequent.to);
  await batch(folder, 'jobs.json', '--jobs', '1', '--maude', maude);
  expect(values()).toEqual(['1', '2']);
  expect((await batch(folder, 'jobs.json')).stderr).toContain('2 of the jobs were done');
  writeFileSync(join(folder, 'part.maude'), model(1));
  expect((await batch(folder, 'jobs.json')).stderr).toContain('1 of the jobs were done');
  expect(values()).toEqual(['1', '1']);
});
