import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { findMaude } from '../../src/maude/process/locate.js';
import { cliFailure, cliOutput, runCli } from '../support/cli.js';
import { folderWith } from '../support/maude.js';
import { batch, LEDGER, manifest, MUTEX, resultOf, summaryIn } from './support.js';

describe('the commands of a Maude file', () => {
  test('each is sliced in its own module, or named as not sliceable', async () => {
    const commands = [
      'red modelCheck((a(idle), b(idle), key(1)), [] ~ both) .',
      'red modelCheck(a(idle), b(idle), [] ~ both) .',
      'set trace on .',
      'search [1] a(idle), log(3) =>* a(M:Mode), P:Parts such that M:Mode == crit .',
      'rew [1] a(idle), b(idle), key(2) .',
      'frew a(idle) .',
      'srew a(idle) using enterA .',
      '{fold} vu-narrow a(idle) =>* P:Parts .',
      'red in NAT : 1 + 2 .',
    ];
    const folder = folderWith({
      'mutex.maude': MUTEX,
      'runs.maude': ['load mutex', ...commands].join('\n'),
      'all.maude': 'load runs',
    });
    const { status, stderr } = await batch(folder, '.');
    const lines = summaryIn(folder);
    expect(lines.map(({ job, status }) => `${job} ${status}`)).toEqual([
      'runs.maude:2 sliced',
      'runs.maude:3 nothing-to-slice',
      'runs.maude:5 sliced',
      'runs.maude:6 sliced',
      'runs.maude:7 sliced',
      'runs.maude:8 sliced',
      'runs.maude:9 not-sliceable',
      'runs.maude:10 sliced',
    ]);
    expect(status).toBe(0);
    expect(lines[0].reason).toBe('both holds in state 2');
    expect(lines[3].steps?.total).toBe(1);
    expect(resultOf(folder, lines[7]).report).toMatchObject({
      module: 'NAT',
      sequent: { to: '3' },
    });
    expect(stderr).toContain('not sliceable: runs.maude:9: vu-narrow cannot be sliced');
  });

  test('a command sees the definitions that come before it', async () => {
    const base = (n: number): string => `fmod BASE is pr NAT . op n : -> Nat . eq n = ${n} . endfm`;
    const text = [base(1), 'fmod TOP is pr BASE . endfm', 'red n .', base(2), 'red in TOP : n .'];
    const folder = folderWith({ 'twice.maude': text.join('\n') });
    await batch(folder, 'twice.maude');
    const values = summaryIn(folder).map((line) => resultOf(folder, line).report.sequent.to);
    expect(values).toEqual(['1', '2']);
  });

  test('those after eof are taken if asked for, or if there are no others', async () => {
    const value = (n: number): string => `fmod V is pr NAT . op v : -> Nat . eq v = ${n} . endfm`;
    const folder = folderWith({
      'parked.maude': `${value(1)}\neof\nSome prose.\nred v .\nred v + 4 .\nload next\nred v .`,
      'next.maude': value(2),
      'live.maude': 'red in NAT : 1 + 2 .',
    });
    const results = (): string[] =>
      summaryIn(folder).map((line) => `${line.job} ${resultOf(folder, line).report.sequent.to}`);
    const parked = ['parked.maude:4 1', 'parked.maude:5 5', 'parked.maude:7 2'];
    expect([(await batch(folder, 'parked.maude')).stderr, results()]).toEqual(['', parked]);
    const { stderr } = await batch(folder, '.');
    expect(stderr).toMatch(/left out 3 commands after eof or quit, from parked.maude:4 on/);
    expect(results()).toEqual(['live.maude:1 3']);
    writeFileSync(join(folder, 'next.maude'), value(7));
    await batch(folder, '.', '--after-eof');
    expect(results()).toEqual(['live.maude:1 3', ...parked.slice(0, 2), 'parked.maude:7 7']);
  });

  test('a file without any is nothing to slice', async () => {
    const cwd = folderWith({ 'ledger.maude': LEDGER });
    expect(await cliFailure(1, ['batch', 'ledger.maude'], { cwd })).toContain('no job');
  });
});

test('saved counterexamples of one bug have one cause', async () => {
  const saved = (start: string): Buffer =>
    execFileSync(findMaude(), ['-no-advise'], {
      input: `${MUTEX}\nred modelCheck((${start}), [] ~ both) .\n`,
    });
  const folder = folderWith({
    'mutex.maude': MUTEX,
    'saved/run 1.txt': saved('a(idle), b(idle), key(1), log(0)'),
    'saved/run 2.txt': saved('a(idle), b(idle), key(70), log(4)'),
    'saved/run 10.txt': saved('log(1), log(2), key(9), b(idle), a(idle)'),
    'saved/more/other.txt': saved('a(crit), b(idle), key(1)'),
    'saved/notes.txt': 'nothing here',
    'saved/.hidden': '',
  });
  const { stdout, stderr } = await batch(folder, 'mutex.maude', 'saved', '--formula', '[] ~ both');
  expect(stdout).toMatch(/^5 jobs: 4 sliced \(2 causes\), 1 failed\n +3 × saved\/run 1.txt\n/);
  expect(stderr).toContain('failed: saved/notes.txt: saved/notes.txt holds no trace');

  const named = await batch(folder, 'mutex.maude', 'saved/run 1.txt', '--formula', '[] ~ both');
  expect(named.stdout).toMatch(/^1 job: 1 sliced/);
});

describe('a formula for many jobs', () => {
  const term = 'a(idle), b(idle), key(1)';
  const reasonsOf = async (files: object, ...args: string[]): Promise<unknown[]> => {
    const folder = folderWith({ 'mutex.maude': MUTEX, ...files });
    await batch(folder, ...Object.keys(files), ...args);
    return summaryIn(folder).map(({ reason, error }) => reason ?? error?.message);
  };
  const defaults = { file: 'mutex.maude', term, formula: '[] ~ both' };
  const [run, check] = [{ command: 'rewrite' }, { command: 'check' }];
  const FAILS = 'both holds in state 2';

  test('is for the checks of its own manifest, or else for its runs of rules', async () => {
    const files = {
      'mixed.json': manifest([run, check, { ...run, formula: '[] ~ both' }], defaults),
      'runs.json': manifest([run, { command: 'reduce' }], defaults),
    };
    expect(await reasonsOf(files)).toEqual([undefined, FAILS, FAILS, FAILS, undefined]);
  });

  test("may be a flag, for a file's own commands", async () => {
    const files = { 'runs.maude': `load mutex\nfrew ${term} .` };
    expect(await reasonsOf(files, '--formula', '[] ~ both')).toEqual([FAILS]);
  });
});

test('--shortest is for every check that does not say otherwise', async () => {
  const tour = `load model-checker
    mod TOUR is inc MODEL-CHECKER . ops a b c : -> State . op lost : -> Prop .
      rl a => b . rl b => c . rl a => c . eq c |= lost = true . endm
    red modelCheck(a, [] ~ lost) .`;
  const check = { file: 'tour.maude', command: 'check', term: 'a', formula: '[] ~ lost' };
  const jobs = manifest([check, { ...check, shortest: false }]);
  const folder = folderWith({ 'tour.maude': tour, 'm.json': jobs });
  await batch(folder, 'm.json', 'tour.maude', '--shortest');
  expect(summaryIn(folder).map(({ steps }) => steps?.kept)).toEqual([1, 2, 1]);
});

describe('a manifest', () => {
  const job = { file: 'mes modèles/grand livre.maude', command: 'rewrite', term: '< ann | 9 >' };
  const files = { 'été 2/mes modèles/grand livre.maude': LEDGER };
  const text = manifest([{ name: 'première', ...job }]);

  test('gives the same result however it was saved', async () => {
    const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');
    const variants = {
      'été 2/clean.json': text,
      'été 2/marked.json': `\uFEFF${text.replaceAll('\n', '\r\n')}`,
      'été 2/little.json': utf16,
      'été 2/big.txt': Buffer.from(utf16).swap16(),
      'été 2/latin': Buffer.from(text, 'latin1'),
      'été 2/windows.json': text.replace('/', '\\\\'),
      'été 2/split.json': text.replace('modèles', 'modèles'.normalize('NFD')),
    };
    const folder = folderWith({ ...files, ...variants });
    expect(await batch(folder, ...Object.keys(variants))).toMatchObject({
      status: 0,
      stderr: 'warning: été 2/latin is not UTF-8, and is read as Latin-1\n',
    });
    const lines = summaryIn(folder);
    expect(lines.map(({ job }) => job.replace(/ \(\d\)$/, ''))).toEqual(Array(7).fill('première'));
    const [clean, ...others] = lines.map((line) => resultOf(folder, line).report);
    expect(others).toEqual(Array(6).fill(clean));
  });

  test.each([
    ['frew [1, 2] in MUTEX : a(idle), b(idle) .', { command: 'frewrite', steps: 1, gas: 2 }],
    ['erew [1] a(idle), b(idle)', { command: 'erewrite', steps: 1 }],
    ['srew a(idle), b(idle) using enterA .', { command: 'srewrite', strategy: 'enterA' }],
    ['dsrew a(idle), b(idle) using all .', { command: 'dsrewrite', strategy: 'all' }],
  ])('takes %s as Maude does, or field by field', async (run, fields) => {
    const jobs = [{ run }, { ...fields, term: 'a(idle), b(idle)' }];
    const folder = folderWith({
      'mutex.maude': MUTEX,
      'm.json': manifest(jobs, { file: 'mutex.maude', observe: 'a(?)', origins: true }),
    });
    await batch(folder, 'm.json');
    const flags = ['--observe', 'a(?)', '--origins', '--format', 'json'];
    const single = await cliOutput(['run', 'mutex.maude', run, ...flags], { cwd: folder });
    const reports = summaryIn(folder).map((line) => resultOf(folder, line).report);
    expect(reports).toEqual(Array(2).fill(JSON.parse(single)));
    expect(reports[0].steps.kept).toBe(1);
  });

  test('may come from standard input', async () => {
    const cwd = `${folderWith(files)}/été 2`;
    expect((await runCli(['batch', '-'], { cwd, input: text })).stdout).toMatch(/^1 job: 1 sliced/);
  });

  test.each([
    ['{"version": 2, "tasks": []}', /manifest of version 2, and this maude-slice reads version 1/],
    ['{"jobs": []}', /"version" must be the number 1/],
    ['{"version": 1}', /"jobs" must be a list/],
    ['{"version": 1, "jobs": [], "defaults": {"timout": 1}}', /no field "timout"/],
    ['{"version": 1,\n"jobs": [\n{"term": "a" "b"}]}', /m.json:3: the manifest is not JSON/],
    ['', /m.json is empty/],
  ])('%s is refused', async (content, message) => {
    const cwd = folderWith({ 'm.json': content });
    expect(await cliFailure(2, ['batch', 'm.json'], { cwd })).toMatch(message);
  });

  test('has its malformed jobs fail by name, and the others run', async () => {
    const folder = folderWith({
      ...files,
      'été 2/m.json': manifest([
        7,
        { ...job, observ: '?' },
        { ...job, steps: -1 },
        { ...job, command: 'search' },
        { ...job, strategy: 'all' },
        { ...job, file: 'absent.maude' },
        { ...job, steps: null },
        { ...job, run: 'rew < ann | 9 > .' },
      ]),
    });
    expect((await batch(folder, 'été 2/m.json')).status).toBe(2);
    expect(summaryIn(folder).map(({ job, error }) => `${job}: ${error?.message}`)).toEqual([
      'm-1: job 1 of été 2/m.json must be an object',
      'm-2: job 2 of été 2/m.json: there is no field "observ"',
      'm-3: job 3 of été 2/m.json: "steps" must be a whole number',
      'm-4: job 4 of été 2/m.json has no "pattern"',
      'm-5: job 5 of été 2/m.json: rewrite takes no "strategy"',
      'm-6: cannot read été 2/absent.maude: no such file',
      'm-7: undefined',
      'm-8: job 8 of été 2/m.json: "run" leaves no room for "command"',
    ]);
  });
});
