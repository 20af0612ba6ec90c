import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from '@jest/globals';
import { howToInstall, setUpMaude } from '../../../src/maude/process/install.js';
import { findMaude, installFolder } from '../../../src/maude/process/locate.js';
import { failure, folderWith, script, setEnv } from '../../support/maude.js';

const REAL = findMaude();
const ownCopy = (): string => join(installFolder(), 'maude');

/** The real Maude under another version's banner. */
const posingAs = (version: string): string =>
  `echo "Maude ${version} built"; MAUDE_LIB='${process.env.MAUDE_LIB ?? ''}' PATH=/usr/bin:/bin exec '${REAL}' -no-banner "$@"`;

/** Stands in for apt and dpkg on a machine whose mirror has these suites, with these Maudes. */
function machineWith(suites: Record<string, string>, ...programs: string[]): void {
  const maudes = Object.entries(suites).map(
    ([suite, version]) => `${suite}) cp '${script(posingAs(version))}' maude.deb ;;`,
  );
  const apt = script(
    `suite=own
     for arg; do case $arg in Dir::Etc::SourceList=*) suite=$(cut -d' ' -f5 "\${arg#*=}") ;; esac; done
     case "$*" in
       indextargets*) printf 'file:/mirror/ stable main\\nfile:/vendor/ stable contrib\\n' ;;
       *' update') case $suite in ${Object.keys(suites).join('|') || 'none'}) ;; *) echo "E: no suite $suite" >&2; exit 100 ;; esac ;;
       *--simulate*) printf 'Inst libc6 (2)\\nInst maude (3)\\nConf maude (3)\\n' ;;
       *' download libc6 maude') case $suite in ${maudes.join(' ')} *) exit 100 ;; esac ;;
       *) exit 1 ;;
     esac`,
    'apt-get',
  );
  const dpkg = script(
    `mkdir -p "$3/usr/bin" "$3/usr/lib/any-linux-gnu" && cp "$2" "$3/usr/bin/maude"
     cp '${script('shift 2; exec "$@"')}' "$3/usr/lib/any-linux-gnu/ld-linux.so.2"`,
    'dpkg-deb',
  );
  withoutMaude(apt, dpkg, ...programs);
}

function withoutMaude(...programs: string[]): void {
  setEnv('MAUDE_BIN', undefined);
  setEnv('XDG_CACHE_HOME', join(folderWith(), 'my cache'));
  setEnv('PATH', programs.map(dirname).join(delimiter));
}

async function logOf(options: { upgrade?: boolean } = {}): Promise<string> {
  const lines: string[] = [];
  const { version } = await setUpMaude({ ...options, log: (line) => lines.push(line) });
  return [...lines, version].join('\n');
}

test('uses a Maude that it finds', async () => {
  expect(await setUpMaude()).toEqual({
    path: REAL,
    version: expect.stringMatching(/\d/),
    installed: false,
  });
});

test('unpacks the newest Maude into the cache, once', async () => {
  machineWith({ sid: '3.5.1', trixie: '3.4', own: '3.2' });
  const first = await setUpMaude();
  expect(first).toEqual({ path: ownCopy(), version: '3.5.1', installed: true });
  expect(readdirSync(dirname(installFolder()))).toEqual(['maude']);
  expect(await setUpMaude({ upgrade: true })).toEqual({ ...first, installed: false });
});

test('takes the next suite if the newest cannot be had', async () => {
  machineWith({ trixie: '3.4', own: '3.2' });
  expect(await logOf()).toMatch(/no suite sid[^]*from Debian trixie[^]*\n3\.4$/);
});

test("falls back on the machine's own suite, says so, and does not try again unasked", async () => {
  machineWith({ own: '3.2' });
  expect(await logOf()).toMatch(
    /No newer Maude could be had, so this is 3\.2, from this machine's/,
  );
  expect(await logOf()).toBe('3.2');
  expect((await failure(setUpMaude({ upgrade: true }))).describe()).toMatch(
    /newer than 3\.2[^]*own suite: it has Maude 3\.2/,
  );
  expect(await logOf()).toBe('3.2');
});

test.each([
  [{ sid: '3.5.1' }, /\n3\.5\.1$/],
  [{}, /Keeping Maude 3\.2[^]*\n3\.2$/],
])('replaces the copy that 0.1.0 unpacked, if it can: %j', async (suites, expected) => {
  machineWith(suites);
  mkdirSync(installFolder(), { recursive: true });
  copyFileSync(script(posingAs('3.2')), ownCopy());
  expect(await logOf()).toMatch(expected);
});

test('an upgrade goes before the Maude on PATH, until that one is replaced', async () => {
  const system = script(posingAs('3.2'));
  machineWith({ sid: '3.5.1' }, system);
  expect(await logOf()).toBe('3.2');
  expect(await logOf({ upgrade: true })).toMatch(/\n3\.5\.1$/);
  expect(findMaude()).toBe(ownCopy());
  copyFileSync(script(posingAs('3.10')), system);
  expect(findMaude()).toBe(system);
});

test('an upgrade says that MAUDE_BIN hides it', async () => {
  machineWith({ sid: '3.5.1' });
  setEnv('MAUDE_BIN', script(posingAs('3.2')));
  expect(await logOf({ upgrade: true })).toContain('MAUDE_BIN still names another Maude');
});

test("the copy does not look among the system's library files", async () => {
  machineWith({});
  const maude = script(`${posingAs('3.5.1')}\n/usr/share/maude\0`);
  const apt = script(`case "$*" in *download*) cp '${maude}' maude.deb ;; esac`, 'apt-get');
  setEnv('PATH', dirname(apt) + delimiter + process.env.PATH);
  await setUpMaude();
  expect(readFileSync(join(installFolder(), 'usr/bin/maude'), 'latin1')).toBe(
    readFileSync(maude, 'latin1').replace('/usr/share/maude\0', '/nonexistent/lib\0'),
  );
});

test('shows why each download failed, and leaves nothing behind', async () => {
  machineWith({});
  expect((await failure(setUpMaude())).describe()).toMatch(/no suite sid[^]*suite own[^]*releases/);
  expect(readdirSync(dirname(installFolder()))).toEqual([]);
});

test('says what to install where there is no apt', async () => {
  withoutMaude();
  expect((await failure(setUpMaude())).hint).toMatch(/maude-lang\/Maude\/releases.*MAUDE_BIN/);
  expect(existsSync(dirname(installFolder()))).toBe(false);
  expect(howToInstall('win32')).toContain('WSL');
});
