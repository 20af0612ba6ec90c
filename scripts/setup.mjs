// What a fresh clone needs before anything runs. Only Node's own modules may be imported here.
// All chatter goes to standard error, so that a command's results can be piped.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const cli = join(root, 'dist/cli.js');

/** npm runs scripts in the package's folder, but paths in arguments mean the caller's. */
export const callerFolder = process.env.INIT_CWD ?? process.cwd();

const TO_STDERR = ['ignore', 2, 2];

/** Runs a program to its end, and ends this script with the same status if it fails. */
function run(program, args, options) {
  const result = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (result.error) console.error(`could not run ${program}: ${result.error.message}`);
  if (result.signal) process.exit(128 + constants.signals[result.signal]);
  if (result.status !== 0) process.exit(result.status ?? 1);
}

export function runNode(args, options = {}) {
  run(process.execPath, args, options);
}

export function runJest(args) {
  runNode(['--experimental-vm-modules', '--no-warnings', 'node_modules/jest/bin/jest.js', ...args]);
}

export function installDependencies() {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const names = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
  if (names.every((name) => existsSync(join(root, 'node_modules', name, 'package.json')))) return;

  console.error('Installing dependencies...');
  // An outer `npm install -g` or `npm pack --dry-run` hands its settings down to this npm.
  const local = ['--global=false', '--location=project', '--dry-run=false', `--prefix=${root}`];
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', ...local];
  run('npm', args, { stdio: TO_STDERR });
}

/** Dependencies, the build and Maude. `args` are the caller's, which may name a Maude to use. */
export function setUp({ types = false, args = [] } = {}) {
  runNode([join(root, 'scripts/build.mjs'), ...(types ? [] : ['--fast'])], { stdio: TO_STDERR });
  const needsNoMaude = /^(setup$|--maude(=|$)|--help$|-h$|--version$)/;
  if (!args.some((arg) => needsNoMaude.test(arg))) runNode([cli, 'setup'], { stdio: TO_STDERR });
}

const onPath = (names) =>
  names
    .flatMap((name) =>
      (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
    )
    .find((path) => existsSync(path));

const findChromium = () =>
  process.env.CHROMIUM_BIN || onPath(['chromium', 'chromium-browser', 'google-chrome']);

/** The path of a Chromium for the browser tests. It is installed where that needs no password. */
export function setUpChromium() {
  if (findChromium() || process.getuid?.() !== 0 || !onPath(['apt-get'])) return findChromium();
  console.error("Chromium was not found. Installing your distribution's package...");
  const options = { stdio: TO_STDERR, env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  // Text has no size without a font.
  const install = ['install', '--yes', '--no-install-recommends', 'chromium', 'fonts-dejavu-core'];
  // One unreachable source fails the update, though the one that has Chromium may be fine.
  for (const args of [['update'], install]) spawnSync('apt-get', ['-qq', ...args], options);
  return findChromium();
}
