import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { cliFailure, cliOutput, runCli } from '../support/cli.js';
import { folderWith } from '../support/maude.js';
import { FILES, savedPath, specOf } from './runs.js';

const NET = FILES.WORKSHOP;

describe('theory', () => {
  test.each([
    ['reach', '(log & log --> plank)', 'Ar1<Marking>'],
    ['proof', 'saw', 'Rw1<Marking>'],
  ])('%s prints a module that a plain Maude loads after the file', async (which, term, sort) => {
    const text = readFileSync(NET, 'utf8') + (await cliOutput(['theory', which, NET]));
    const { maude } = (await specOf('WORKSHOP')).session;
    const answer = await maude.ask(`${text}reduce ${term} .\nselect WORKSHOP .`);
    expect(answer).not.toContain('Warning');
    expect(answer).toContain(`result ${sort}:`);
  });

  test('refuses another theory', async () => {
    expect(await cliFailure(2, ['theory', 'sorts', NET])).toContain('"reach", "proof"');
  });
});

describe('prove', () => {
  const sequent = 'log & log & nail & M:Marking => crate & M:Marking';

  test('exits 0 when proved, and 1 when not', async () => {
    expect(await cliOutput(['prove', NET, sequent])).toBe('proved\n');
    expect(await runCli(['prove', NET, sequent, '--depth', '1'])).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^not proved: no path of at most 1 rule step /),
    });
  });

  test('refuses a bad sequent or depth', async () => {
    expect(await cliFailure(2, ['prove', NET, 'log'])).toContain('has no =>');
    expect(await cliFailure(2, ['prove', NET, sequent, '--depth', '1.5'])).toContain('--depth');
  });
});

describe('same', () => {
  async function saved(...paths: string[]): Promise<string[]> {
    const start = 'log & log & plank & nail';
    const texts = paths.map((path) => savedPath('WORKSHOP', `${start} => ${path}`));
    const folder = folderWith(Object.fromEntries((await Promise.all(texts)).entries()));
    return paths.map((_, i) => join(folder, `${i}`));
  }
  const paths = ['log & log & crate => plank & crate', 'plank & plank & nail => plank & crate'];

  test('exits 0 for the same computation, 1 for another, and 4 at the bound', async () => {
    const [a, b, c] = await saved(...paths, 'log & log & nail');
    expect(await cliOutput(['same', NET, a, '-'], { input: readFileSync(b) })).toBe('same\n');
    expect(await runCli(['same', NET, a, c])).toMatchObject({
      status: 1,
      stdout: 'different: they end in different states\n',
    });
    expect(await cliFailure(4, ['same', NET, a, b, '--bound', '0'])).toContain('--bound');
  });

  test('refuses what is no run', async () => {
    const [a, b] = await saved(paths[0], 'crate');
    expect(await cliFailure(2, ['same', NET, a, b])).toContain('step 1 is not a step');
    expect(await cliFailure(2, ['same', NET, '-', '-'])).toContain('standard input');
  });
});

describe('--proof-term', () => {
  test('adds the checked term to the report', async () => {
    const args = ['search', NET, 'log & log & nail', 'crate', '--proof-term'];
    expect(await cliOutput(args)).toContain('(saw & idle(nail)) ; join');
    expect(JSON.parse(await cliOutput([...args, '--format', 'json']))).toMatchObject({
      proofTerm: '(saw & idle(nail)) ; join',
    });
  });

  test('says why a run with counter has none', async () => {
    const folder = folderWith({ 'count.maude': 'mod COUNT is protecting COUNTER . endm\n' });
    const args = ['rewrite', join(folder, 'count.maude'), 'counter', '--proof-term'];
    expect(await cliFailure(2, args)).toContain('uses counter');
  });
});
