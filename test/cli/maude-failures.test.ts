import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { findMaude } from '../../src/maude/process/locate.js';
import { cliFailure, cliOutput, startCli, type RunningCli } from '../support/cli.js';
import { folderWith, FOREIGN_PRELUDE, script } from '../support/maude.js';
import { ENDLESS, LEDGER, LEDGER_TERM, summaryOf } from './support.js';

const REAL = findMaude();
const RUN = ['rewrite', LEDGER, LEDGER_TERM];
const posingAs = (version: string): string =>
  script(`echo "  Maude ${version} built: Jan 1 2030"\nexec "${REAL}" -no-banner "$@"`);

describe('a Maude that cannot be used', () => {
  test('is missing', async () => {
    const empty = folderWith();
    const env = { PATH: empty, XDG_CACHE_HOME: empty, MAUDE_BIN: undefined };
    expect(await cliFailure(3, RUN, { env })).toMatch(/Maude was not found\n.*maude-slice setup/);
    expect(await cliFailure(3, ['setup'], { env })).toMatch(/download Maude 3.4 or later/);
  });

  test('is not where --maude says', async () => {
    const path = join(folderWith(), 'absent');
    expect(await cliFailure(3, [...RUN, '--maude', path])).toContain(`not found at ${path}`);
  });

  test('is too old', async () => {
    expect(await cliFailure(3, [...RUN, '--maude', posingAs('3.1')])).toMatch(
      /Maude 3.1 at .* is too old\n.*3.2 or later/,
    );
  });

  test('has no prelude, which does not show as a broken pipe (Hets 745)', async () => {
    const maude = script(`echo 'Warning: <automatic>: unable to locate file: prelude.maude'`);
    expect(await cliFailure(3, [...RUN, '--maude', maude])).toMatch(
      /cannot find its prelude\n.*MAUDE_LIB/,
    );
  });

  test("has another version's prelude (tamarin-prover 724)", async () => {
    const prelude = join(folderWith({ 'prelude.maude': FOREIGN_PRELUDE }), 'prelude.maude');
    const maude = script(`exec "${REAL}" -no-prelude "$@" "${prelude}"`);
    expect(await cliFailure(3, [...RUN, '--maude', maude])).toMatch(
      /prelude, which is damaged or from another version[^]*MAUDE_LIB/,
    );
  });

  test('never answers, and is given up at --timeout', async () => {
    const maude = script('exec sleep 600');
    expect(await cliFailure(4, [...RUN, '--maude', maude, '--timeout', '1'])).toContain(
      `the time limit of 1 s was reached (--timeout) before ${maude} answered`,
    );
  });

  test('overflows its stack', async () => {
    const args = ['search', ENDLESS, 'dive(0)', 'leaf', '--max-memory', '512'];
    expect(await cliFailure(3, args)).toContain('Maude overflowed its stack');
  });
});

test('a Maude from the future is used without a warning (tamarin-prover 184)', async () => {
  const { stdout, ...rest } = await startCli([...RUN, '--maude', posingAs('4.1')]).outcome;
  expect(rest).toMatchObject({ status: 0, stderr: '' });
  expect(stdout).toContain('< ann | 25 >');
});

test('lines that a new Maude adds to its answers do no harm (tamarin-prover 396)', async () => {
  // What such a Maude prints, this one prints once it is told to show more.
  const settings = 'set show breakdown on .\nset show gc on .\nset print with parens off .\n';
  const file = join(folderWith({ settings }), 'settings');
  const maude = script(`exec "${REAL}" "$@" "${file}"`);
  expect(await summaryOf([...RUN, '--maude', maude])).toEqual(await summaryOf(RUN));
});

test('setup says which Maude it found', async () => {
  expect(await cliOutput(['setup'])).toMatch(/^Found Maude \S+ at \/.*\n$/);
});

test('Maude is given no dangerous capability', async () => {
  const maude = script(`echo "$@" >> "\${0%/*}/flags"\nexec "${REAL}" "$@"`);
  await cliOutput([...RUN, '--verify', '--maude', maude]);
  const flags = readFileSync(join(dirname(maude), 'flags'), 'utf8');
  expect(flags).toContain('-batch');
  expect(flags).not.toMatch(/-trust|-allow/);
});

describe('a run in progress', () => {
  /** Starts an endless search, and waits until it has a Maude. */
  async function running(): Promise<RunningCli & { maudePid: number }> {
    const maude = script(`cd "\${0%/*}"; echo $$ > new; /bin/mv new pid; exec "${REAL}" "$@"`);
    const cli = startCli(['search', ENDLESS, 'count(0)', 'leaf', '--maude', maude]);
    const file = join(dirname(maude), 'pid');
    while (!existsSync(file) && cli.child.exitCode === null) await sleep(20);
    await sleep(500);
    return { ...cli, maudePid: Number(readFileSync(file, 'utf8')) };
  }

  test('says so if its Maude is killed', async () => {
    const { maudePid, outcome } = await running();
    process.kill(maudePid, 'SIGKILL');
    expect(await outcome).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('Maude was killed by SIGKILL'),
    });
  });

  test.each([
    ['SIGINT', 'maude-slice: interrupted\n'],
    ['SIGTERM', 'maude-slice: stopped by SIGTERM\n'],
    ['SIGKILL', ''],
  ] as const)('ends at %s, and its Maude with it', async (signal, stderr) => {
    const { child, outcome, helpers, maudePid } = await running();
    if (process.platform === 'linux') expect(helpers()).toContain(maudePid);
    child.kill(signal);
    expect(await outcome).toEqual({ status: null, signal, stdout: '', stderr });
  });
});

test('a closed output pipe ends the command quietly', async () => {
  const { child, outcome } = startCli(['rewrite', ENDLESS, 'count(0)', '--steps', '50']);
  child.stdout.destroy();
  expect(await outcome).toMatchObject({ status: 0, stderr: '' });
});

test('an output file that cannot be written is named', async () => {
  const output = join(folderWith({ plain: '' }), 'plain', 'slice.txt');
  expect(await cliFailure(2, [...RUN, '--output', output])).toContain(`cannot write ${output}`);
});
