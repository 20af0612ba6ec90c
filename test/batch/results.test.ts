import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import ownPackage from '../../package.json' with { type: 'json' };
import { cliFailure, cliOutput } from '../support/cli.js';
import { folderWith } from '../support/maude.js';
import { batch, contentsOf, LEDGER, manifest, resultOf, summaryIn } from './support.js';

const defaults = { file: 'ledger.maude', command: 'rewrite', observe: '< ann | _ >' };
const take = (n: number): object => ({ term: `< ann | ${n + 10} > ; take(ann, ${n})` });
const ledgerWith = (jobs: readonly object[]): string =>
  folderWith({ 'ledger.maude': LEDGER, 'jobs.json': manifest(jobs, defaults) });

test('a result is what the single command gives, whatever its Maude did before', async () => {
  const model = `mod STATEFUL is
    protecting COUNTER .
    sort Pair .
    op pair : Nat Nat -> Pair .
    op sum : Nat -> Nat [memo] .
    eq sum(0) = 0 .
    eq sum(s N:Nat) = s N:Nat + sum(N:Nat) .
  endm`;
  const term = 'pair(counter, sum(3))';
  const job = { file: 'stateful.maude', command: 'rewrite', term };
  const search = { ...job, command: 'search', term: 'pair(sum(5), 1)', pattern: 'P:Pair' };
  const jobs = manifest([job, search, { ...job, term: 'pair(' }, { ...job, observe: '99' }, job]);
  const cwd = folderWith({ 'stateful.maude': model, 'jobs.json': jobs });
  await batch(cwd, 'jobs.json', '--jobs', '1', '--detail');
  const args = ['rewrite', job.file, term, '--format', 'json', '--detail'];
  const alone = JSON.parse(await cliOutput(args, { cwd }));
  expect(alone.sequent.to).toBe('pair(0, 6)');
  const lines = summaryIn(cwd);
  expect([0, 4].map((i) => resultOf(cwd, lines[i]).report)).toEqual([alone, alone]);
});

test('slices that differ only in hidden values are one group', async () => {
  const two = (a: number, b: number): object => ({
    term: `< ann | ${a} > ; < bob | ${b} > ; move(ann, bob, 1)`,
    observe: '< _ | _ >',
  });
  const folder = ledgerWith([take(1), two(5, 9), take(2), two(9, 5), { ...take(1), at: '*' }]);
  await batch(folder, 'jobs.json');
  const groups = summaryIn(folder).map(({ group }) => group);
  expect(groups.map((group) => groups.indexOf(group))).toEqual([0, 1, 0, 1, 4]);
});

test('a job is done again when it, a file that it loads, or the limit that stopped it changes', async () => {
  const jobs = (last: object): string =>
    manifest([take(1), { ...take(2), file: 'top.maude' }, last], defaults);
  const folder = folderWith({
    'ledger.maude': LEDGER,
    'top.maude': 'load part',
    'part.maude': LEDGER,
    'jobs.json': jobs({ ...take(3), maxSteps: 1 }),
  });
  const kept = async (...args: string[]): Promise<number> =>
    Number(/(\d+) of the jobs/.exec((await batch(folder, 'jobs.json', ...args)).stderr)?.[1] ?? 0);
  expect(await kept()).toBe(0);
  expect(summaryIn(folder)[2].error?.code).toBe('limit');
  expect(await kept()).toBe(3);
  writeFileSync(join(folder, 'jobs.json'), jobs(take(3)));
  expect(await kept('--timeout', '99')).toBe(2);
  expect(Object.keys(contentsOf(join(folder, 'slices'))).join()).not.toContain('failures');
  appendFileSync(join(folder, 'part.maude'), '*** changed\n');
  expect(await kept()).toBe(2);
  expect(await kept('--guards', 'concrete')).toBe(0);
  expect(await kept('--guards', 'concrete', '--fresh')).toBe(0);
});

test('shards share out the jobs, and one more run joins them', async () => {
  const folder = ledgerWith([1, 2, 3, 4, 5].map(take));
  await batch(folder, 'jobs.json', '--out', 'whole');
  await Promise.all(['1/2', '2/2'].map((shard) => batch(folder, 'jobs.json', '--shard', shard)));
  const jobsOf = (shard: number): string[] =>
    summaryIn(folder, `slices/summary-${shard}-of-2.jsonl`).map(({ job }) => job);
  expect([1, 2].map(jobsOf)).toEqual([
    ['jobs-1', 'jobs-3', 'jobs-5'],
    ['jobs-2', 'jobs-4'],
  ]);
  expect((await batch(folder, 'jobs.json')).stderr).toContain('5 of the jobs were done');
  expect(contentsOf(join(folder, 'slices'))).toMatchObject(contentsOf(join(folder, 'whole')));
  expect((await batch(folder, 'jobs.json', '--shard', '9/9')).status).toBe(0);
});

test('the index links each group to its page, and shows names and terms as text', async () => {
  const name = '../<b onclick="x">&';
  const term = '"</code><script>alert(1)</script>"';
  const strings = { module: 'STRING', command: 'reduce', at: '*' };
  const folder = ledgerWith([
    take(1),
    take(2),
    { name, ...strings, term },
    { ...strings, term: '<img src=x>' },
  ]);
  await batch(folder, 'jobs.json');
  const files = contentsOf(join(folder, 'slices'));
  const index = files['index.html'];
  expect(index).not.toMatch(/<script>alert|<img|<b /);
  for (const text of ['&#60;script&#62;', '&#60;img src=x', '../&#60;b onclick=&#34;x&#34;'])
    expect(index).toContain(text);
  const links = [...index.matchAll(/href="([^"]*)"/g)].map((found) => found[1]);
  expect(links.filter((link) => !(link in files))).toEqual([]);
  const pages = Object.keys(files).filter((path) => path.startsWith('pages/'));
  expect(pages).toHaveLength(2);
  expect(links).toEqual(expect.arrayContaining([...pages, 'pages/jobs-1.html']));

  rmSync(join(folder, 'slices/pages'), { recursive: true });
  await batch(folder, 'jobs.json');
  expect(contentsOf(join(folder, 'slices'))).toEqual(files);
});

test('a result that 0.1.0 saved is kept, with its group for a cause, and gets a page to read', async () => {
  const folder = ledgerWith([take(1)]);
  await batch(folder, 'jobs.json');
  const [line] = summaryIn(folder);
  const { cause: _cause, brief: _brief, ...old } = resultOf(folder, line);
  const text = `${JSON.stringify(old, null, 2)}\n`;
  writeFileSync(join(folder, 'slices', line.result), text);
  rmSync(join(folder, 'slices/reports'), { recursive: true });
  const { stderr } = await batch(folder, 'jobs.json');
  expect(stderr).toContain('1 of the jobs were done');
  expect(stderr).toMatch(/warning: results of an earlier release .* --fresh/);
  expect(summaryIn(folder)).toEqual([{ ...line, cause: line.group }]);
  const files = contentsOf(join(folder, 'slices'));
  expect(files[line.result]).toBe(text);
  expect(files['reports/jobs-1.html']).toMatch(/↓ \w+ +ledger.maude:\d+/);
  await batch(folder, 'jobs.json', '--fresh');
  expect((await batch(folder, 'jobs.json')).stderr).not.toContain('earlier release');
});

// Another version does every job again.
const sameVersion = ownPackage.version === '0.1.0' ? test : test.skip;

sameVersion('the fingerprints of 0.1.0 still hold, so that its results are resumed', async () => {
  const folder = folderWith({
    'ab.maude': 'mod AB is sort S . ops a b : -> S . rl a => b . endm\nrew a .\n',
    'path.txt': 'state 0, S: a\n===[ rl a => b . ]===>\nstate 1, S: b\n',
    'm.json': manifest([{ file: 'ab.maude', command: 'search', term: 'a', pattern: 'b' }]),
  });
  await batch(folder, 'm.json', 'ab.maude', 'ab.maude', 'path.txt');
  expect(summaryIn(folder).map((line) => resultOf(folder, line).fingerprint)).toEqual([
    'b2cec38f7de76dffc962ba70624e1bf9',
    'ddc6286d9072f73d36f2584215e2a1a2',
    '4018e5e1844900e657472487ce1636b7',
  ]);
});

test('a run that only joins results does not read their reports', async () => {
  const folder = ledgerWith([take(1), take(2)]);
  await batch(folder, 'jobs.json');
  const lines = summaryIn(folder);
  const [first, second] = lines.map(({ result }) => join(folder, 'slices', result));
  writeFileSync(first, readFileSync(first, 'utf8').replace('"sequent": {', 'never parsed'));
  writeFileSync(second, readFileSync(second, 'utf8').slice(0, -50));
  expect((await batch(folder, 'jobs.json')).stderr).toContain('1 of the jobs were done');
  expect(readFileSync(first, 'utf8')).toContain('never parsed');
  expect(summaryIn(folder)).toEqual(lines);
});

test.each([
  ['results/jobs-1.json', 'result'],
  ['summary.jsonl', 'summary'],
])('%s of a newer version is refused, and left alone', async (path, format) => {
  const cwd = ledgerWith([take(1)]);
  await batch(cwd, 'jobs.json');
  const file = join(cwd, 'slices', path);
  writeFileSync(file, readFileSync(file, 'utf8').replace(/"version": ?1/, '"version": 2'));
  const before = contentsOf(join(cwd, 'slices'));
  expect(await cliFailure(2, ['batch', 'jobs.json'], { cwd })).toContain(`${format} of version 2`);
  expect(contentsOf(join(cwd, 'slices'))).toEqual(before);
});

test.each([
  [2, ['--shard', '0/2'], /I from 1 to N/],
  [2, ['--jobs', '0'], /--jobs must be/],
  [2, ['--out', 'ledger.maude'], /cannot write ledger.maude/],
  [2, ['absent.json'], /cannot read absent.json/],
  [3, ['--maude', 'absent'], /Maude was not found/],
])('exits %i at once on %j', async (status, args, message) => {
  const cwd = ledgerWith([take(1)]);
  expect(await cliFailure(status, ['batch', 'jobs.json', ...args], { cwd })).toMatch(message);
});
