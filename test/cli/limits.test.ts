import { join, resolve } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { execa } from 'execa';
import { CLI, cliFailure, cliOutput } from '../support/cli.js';
import { folderWith } from '../support/maude.js';
import { ENDLESS } from './support.js';

const onLinux = process.platform === 'linux' ? test : test.skip;
const endless = (command: string, ...rest: string[]): string[] => [command, ENDLESS, ...rest];
/** So that a busy machine cannot make time the first limit to be reached. */
const PATIENT = ['--timeout', '600'];
/** A run within its budget is traced. Any other would first be run without the tracer, and meet a limit there. */
const TRACED = ['--budget', '1e12'];
const SPIN = endless('reduce', 'spin(0)', '--max-steps', '1e12', ...TRACED);

describe('with the default limit on steps', () => {
  // The whole trace would need gigabytes, so this heap shows that the run is stopped long before.
  const env = { NODE_OPTIONS: '--max-old-space-size=2000' };

  test('a reduction that never ends is stopped', async () => {
    expect(await cliFailure(4, endless('reduce', 'spin(0)', ...PATIENT), { env })).toMatch(
      /endless.maude:15: the step limit of 5,000,000 steps was reached \(--max-steps\)\n/,
    );
  });

  test('a rewrite that never ends is stopped, and --steps is suggested', async () => {
    expect(await cliFailure(4, endless('rewrite', 'count(0)', ...PATIENT), { env })).toMatch(
      /step limit[^]*\nhint: .*--steps N/,
    );
    expect(await cliOutput(endless('rewrite', 'count(0)', '--steps', '3'))).toContain('count(3)');
  });
});

test.each([
  ['--max-steps', '1000', /step limit of 1,000 steps/],
  ['--max-trace', '0.1', /trace size limit of 0.1 MB/],
  ['--timeout', '0.5', /time limit of 0.5 s/],
])('%s sets a limit, and its error names the flag', async (flag, value, cause) => {
  const message = await cliFailure(4, endless('reduce', 'spin(0)', flag, value, ...TRACED));
  expect(message).toMatch(cause);
  expect(message).toContain(`(${flag})`);
});

test('a bounded rewrite that hits a limit is not told to use --steps', async () => {
  const args = endless('rewrite', 'count(0)', '--steps', '500', '--max-steps', '100');
  expect(await cliFailure(4, args)).not.toContain('--steps N');
});

test.each([
  ['a search that never ends', endless('search', 'count(0)', 'leaf')],
  ['a state space that explodes', endless('check', 'branch(1)', '[] ~ never')],
])('%s is stopped by the time limit', async (_, args) => {
  expect(await cliFailure(4, [...args, '--timeout', '1'])).toContain('(--timeout)');
});

onLinux.each([
  ["Maude's terms", endless('reduce', 'hoard(leaf, 0)')],
  ["Maude's search graph", endless('search', 'branch(2 ^ 9999)', 'leaf')],
])('%s may not take more than --max-memory', async (_, args) => {
  expect(await cliFailure(4, [...args, '--max-memory', '150', ...PATIENT])).toContain(
    'memory limit of 150 MB was reached (--max-memory)',
  );
});

describe("Node's own heap", () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=100' };

  test('is not exhausted by a trace', async () => {
    const args = [...SPIN, ...PATIENT];
    expect(await cliFailure(4, args, { env })).toMatch(/Node's memory limit[^]*NODE_OPTIONS/);
  });

  test('is not exhausted by a derivation whose trace is small', async () => {
    const args = ['reduce', 'benchmarks/speed/speed.maude', 'fib(26)'];
    expect(await cliFailure(4, args, { env })).toMatch(/Node's memory limit[^]*NODE_OPTIONS/);
  });
});

describe('under ulimit', () => {
  const under = (flag: string, megabytes: number, args: string[]) =>
    execa(
      'sh',
      ['-c', `ulimit ${flag} ${megabytes * 1024}; exec "$@"`, 'sh', process.execPath, CLI, ...args],
      { reject: false },
    );

  onLinux.each([
    ['our heap', '-v', 1100, SPIN],
    ['our heap', '-d', 300, SPIN],
    ["Maude's search graph", '-d', 300, endless('search', 'branch(2 ^ 9999)', 'leaf')],
  ])('%s stops at ulimit %s, which is named', async (_, flag, megabytes, args) => {
    expect(await under(flag, megabytes, [...args, ...PATIENT])).toMatchObject({
      exitCode: 4,
      stderr: expect.stringMatching(
        `^maude-slice: .*the system's memory limit .* \\(ulimit ${flag}\\)`,
      ),
    });
  });

  onLinux('a batch takes as many threads as fit', async () => {
    const jobs = Array.from({ length: 16 }, (_, i) => ({ term: `count(${i})` }));
    const defaults = { file: resolve(ENDLESS), command: 'rewrite', steps: 2 };
    const folder = folderWith({ 'jobs.json': JSON.stringify({ version: 1, defaults, jobs }) });
    const args = ['batch', join(folder, 'jobs.json'), '--out', join(folder, 'out'), '--jobs', '16'];
    expect(await under('-v', 2000, args)).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('16 sliced'),
      stderr: expect.stringMatching(/ulimit.* leaves room for \d jobs? at once/),
    });
  });
});

test.each(['0', '-1', 'soon'])('a limit of %s is bad usage', async (value) => {
  expect(await cliFailure(2, endless('reduce', 'leaf', '--timeout', value))).toContain(
    '--timeout must be a positive number',
  );
});

test('the help states each limit with its default', async () => {
  const help = await cliOutput(['reduce', '--help']);
  for (const flag of ['timeout', 'max-steps', 'max-trace', 'max-memory']) {
    expect(help).toMatch(new RegExp(`--${flag} .*\\s+\\[number\\] \\[default: \\d+\\]`));
  }
});
