import { execFileSync, spawnSync } from 'node:child_process';
import { linkSync, lstatSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { contentsOf, manifest } from '../batch/support.js';
import { CLI, cliFailure, cliOutput } from '../support/cli.js';
import { folderWith } from '../support/maude.js';

const FILES = {
  'main.maude': 'load between',
  'between.maude': 'load lib/model',
  'lib/model.maude': 'mod M is sort S . ops a b : -> S . rl a => b . endm',
  'saved.txt': 'state 0, S: a\n--- --->\nstate 1, S: b',
  'old.txt': 'old\n',
};
const REWRITE = ['rewrite', 'main.maude', 'a'];
const TRACE = ['trace', 'main.maude', 'saved.txt'];

describe('no output replaces a file that the run reads', () => {
  test.each([
    ['--output', 'main.maude', 'main.maude'],
    ['--output', 'absent/../between.maude', 'between.maude'],
    ['--output', 'soft', 'lib/model.maude'],
    ['--output', 'hard', 'lib/model.maude'],
    ['--output', 'saved.txt', 'saved.txt'],
    ['--program-slice', 'folder/model.maude', 'lib/model.maude'],
    ['--program-slice', './saved.txt', 'saved.txt'],
  ])('%s %s', async (flag, path, input) => {
    const cwd = folderWith(FILES);
    symlinkSync('lib/model.maude', join(cwd, 'soft'));
    symlinkSync('lib', join(cwd, 'folder'));
    linkSync(join(cwd, 'lib/model.maude'), join(cwd, 'hard'));
    const before = contentsOf(cwd);
    expect(await cliFailure(2, [...TRACE, flag, path], { cwd })).toContain(
      `${flag} would overwrite ${input}, which this run reads`,
    );
    expect(contentsOf(cwd)).toEqual(before);
  });

  test('nor the file on standard input', () => {
    const command = '"$@" trace main.maude - --output saved.txt < saved.txt';
    const options = { cwd: folderWith(FILES), encoding: 'utf8' } as const;
    expect(spawnSync('sh', ['-c', command, 'sh', process.execPath, CLI], options)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('would overwrite the file on standard input'),
    });
  });

  const job = { name: 'run', file: 'main.maude', command: 'rewrite', term: 'a' };
  test.each([
    ['a manifest', 'results/run.json', manifest([{ ...job, file: '../main.maude' }])],
    ['a loaded file', 'index.html', FILES['lib/model.maude']],
    ['a saved trace', 'summary.jsonl', FILES['saved.txt']],
  ])('--out would replace %s', async (what, path, text) => {
    const cwd = folderWith({
      ...FILES,
      [path]: text,
      ...(what === 'a loaded file' && { 'between.maude': `load ${path}` }),
      'jobs.json': manifest([job]),
    });
    const inputs = {
      'a manifest': [path],
      'a loaded file': ['jobs.json'],
      'a saved trace': ['main.maude', path],
    }[what];
    const before = contentsOf(cwd);
    expect(await cliFailure(2, ['batch', ...(inputs ?? []), '--out', 'lib/..'], { cwd })).toContain(
      `--out would overwrite ${path}`,
    );
    expect(contentsOf(cwd)).toEqual(before);
  });
});

test('an output goes through a link, which stays one', async () => {
  const cwd = folderWith(FILES);
  symlinkSync('old.txt', join(cwd, 'link'));
  await cliOutput([...REWRITE, '--format', 'json', '--output', 'link'], { cwd });
  expect(lstatSync(join(cwd, 'link')).isSymbolicLink()).toBe(true);
  expect(JSON.parse(readFileSync(join(cwd, 'old.txt'), 'utf8')).sequent.to).toBe('b');
});

test('an output to an open descriptor is added to its file', () => {
  const cwd = folderWith(FILES);
  const args = [process.execPath, CLI, ...REWRITE, '--format', 'json', '--output', '/dev/fd/1'];
  execFileSync('sh', ['-c', '"$@" >> old.txt', 'sh', ...args], { cwd });
  expect(readFileSync(join(cwd, 'old.txt'), 'utf8')).toMatch(/^old\n\{\n/);
});
