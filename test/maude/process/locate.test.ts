import { copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { howToInstall, setUpMaude } from '../../../src/maude/process/install.js';
import { findMaude, installFolder } from '../../../src/maude/process/locate.js';
import { failure, folderWith, script, setEnv } from '../../support/maude.js';

const REAL = findMaude();

function withoutMaude(...tools: string[]): void {
  setEnv('MAUDE_BIN', undefined);
  setEnv('XDG_CACHE_HOME', join(folderWith(), 'my cache'));
  setEnv('PATH', tools.map(dirname).join(delimiter));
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

describe('setUpMaude', () => {
  /** Stands in for dpkg-deb: the package that it unpacks holds a Maude that runs the real one. */
  const dpkg = (): string =>
    script(
      `mkdir -p "$3/usr/bin" && echo "$2" >> "$3/unpacked"
       printf '#!/bin/sh\\nMAUDE_LIB=%s exec "%s" "$@"\\n' '${process.env.MAUDE_LIB ?? ''}' '${REAL}' > "$3/usr/bin/maude"
       chmod +x "$3/usr/bin/maude"`,
      'dpkg-deb',
    );

  test('uses a Maude that it finds', async () => {
    expect(await setUpMaude()).toEqual({
      path: REAL,
      version: expect.stringMatching(/\d/),
      installed: false,
    });
  });

  test('unpacks the package and its missing libraries into the cache, once', async () => {
    const apt = script(
      `case "$*" in
         *--simulate*) printf 'Inst libbdd9 (1)\\nInst libc6 [1] (2)\\nInst maude (3)\\nConf maude (3)\\n' ;;
         *' download maude libbdd9') : > maude.deb; : > libbdd9.deb ;;
         *update) exit 100 ;;
         *) exit 1 ;;
       esac`,
      'apt-get',
    );
    withoutMaude(apt, dpkg());
    const lines: string[] = [];
    const first = await setUpMaude({ log: (line) => lines.push(line) });
    expect(first).toMatchObject({ path: join(installFolder(), 'maude'), installed: true });
    expect(lines).toContain('Downloading maude, libbdd9');
    expect(readdirSync(dirname(installFolder()))).toEqual(['maude']);
    expect(await setUpMaude()).toEqual({ ...first, installed: false });
  });

  test('shows why a download failed, and leaves nothing behind', async () => {
    withoutMaude(script('echo "E: no network" >&2; exit 100', 'apt-get'), dpkg());
    expect((await failure(setUpMaude())).describe()).toMatch(/no network[^]*releases/);
    expect(readdirSync(dirname(installFolder()))).toEqual([]);
  });

  test('says what to install where there is no apt', async () => {
    withoutMaude();
    expect((await failure(setUpMaude())).hint).toMatch(/maude-lang\/Maude\/releases.*MAUDE_BIN/);
    expect(existsSync(dirname(installFolder()))).toBe(false);
    expect(howToInstall('win32')).toContain('WSL');
  });
});
