import { copyFileSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { findMaude, installFolder } from '../../../src/maude/process/locate.js';
import { failure, folderWith, script, setEnv } from '../../support/maude.js';

function withoutMaude(): void {
  setEnv('MAUDE_BIN', undefined);
  setEnv('XDG_CACHE_HOME', join(folderWith(), 'my cache'));
  setEnv('PATH', '');
}

describe('findMaude', () => {
  test('prefers the option, then MAUDE_BIN, then PATH, then the installed copy', () => {
    const [option, variable, onPath] = [script(''), script(''), script('')];
    withoutMaude();
    mkdirSync(installFolder(), { recursive: true });
    copyFileSync(option, join(installFolder(), 'maude'));
    expect(findMaude()).toBe(join(installFolder(), 'maude'));
    setEnv('PATH', dirname(onPath));
    expect(findMaude()).toBe(onPath);
    setEnv('MAUDE_BIN', variable);
    expect(findMaude()).toBe(variable);
    expect(findMaude(option)).toBe(option);
  });

  test('says how to get Maude if there is none', async () => {
    withoutMaude();
    const error = await failure(() => findMaude());
    expect([error.exitCode, error.hint]).toEqual([3, expect.stringContaining('maude-slice setup')]);
  });

  test('never falls back from a Maude that was named', async () => {
    const folder = folderWith({ plain: '' });
    expect((await failure(() => findMaude(join(folder, 'plain')))).message).toContain(
      'not executable',
    );
    setEnv('MAUDE_BIN', join(folder, 'absent'));
    expect((await failure(() => findMaude())).message).toMatch(/not found.*MAUDE_BIN/);
  });
});
