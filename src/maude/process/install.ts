import { mkdir, mkdtemp, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { excerptOf, SliceError } from '../../errors.js';
import { findProgram, installFolder, lookForMaude } from './locate.js';
import { MaudeProcess } from './process.js';

export interface SetUpOptions {
  /** The path of a Maude to use. */
  readonly maude?: string | undefined;
  /** Takes a line of progress. */
  readonly log?: ((line: string) => void) | undefined;
}

/** A Maude that has been seen to start. */
export interface WorkingMaude {
  readonly path: string;
  readonly version: string;
  /** Whether this call installed it. */
  readonly installed: boolean;
}

const RELEASES = 'https://github.com/maude-lang/Maude/releases';
const STEP_MILLISECONDS = 300_000;

/** Runs the unpacked Maude with its own libraries, wherever the folder has been moved to. */
const WRAPPER = `#!/bin/sh
here=\${0%/*}
for folder in "$here"/usr/lib/*-linux-* "$here"/lib/*-linux-* "$here"/usr/lib; do
  LD_LIBRARY_PATH=$folder\${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
done
MAUDE_LIB=$here/usr/share/maude\${MAUDE_LIB:+:$MAUDE_LIB}
export LD_LIBRARY_PATH MAUDE_LIB
exec "$here/usr/bin/maude" "$@"
`;

/** Finds a Maude and tries it. If there is none, installs one for this user where that is possible. */
export async function setUpMaude({ maude, log }: SetUpOptions = {}): Promise<WorkingMaude> {
  const found = lookForMaude(maude);
  const path = join(installFolder(), 'maude');
  if (found) {
    try {
      return { path: found, version: await versionOf(found), installed: false };
    } catch (error) {
      // Only our own copy is ours to replace.
      if (found !== path) throw error;
    }
  }
  if (!findProgram('apt-get') || !findProgram('dpkg-deb')) {
    throw new SliceError('maude-failed', 'Maude was not found', { hint: howToInstall() });
  }
  await unpackPackage(installFolder(), log);
  return { path, version: await versionOf(path), installed: true };
}

async function versionOf(path: string): Promise<string> {
  const maude = new MaudeProcess(path);
  try {
    return await maude.version;
  } finally {
    await maude.close();
  }
}

/** What to do by hand on this system. */
export function howToInstall(platform: NodeJS.Platform = process.platform): string {
  if (platform === 'win32') return 'Maude has no Windows build: run maude-slice inside WSL';
  const system = platform === 'darwin' ? 'macOS' : 'Linux';
  return (
    `download Maude 3.2 or later for ${system} from ${RELEASES}, unzip it, ` +
    'and set MAUDE_BIN to the path of the maude program in it'
  );
}

/** Unpacks the distribution's package, and the libraries that it lacks here, without root. */
async function unpackPackage(target: string, log: SetUpOptions['log']): Promise<void> {
  let work: string | undefined;
  try {
    await mkdir(dirname(target), { recursive: true });
    work = await mkdtemp(`${target}-`);
    const root = await download(work, log);
    await writeFile(join(root, 'maude'), WRAPPER, { mode: 0o755 });
    await versionOf(join(root, 'maude'));
    // The copy appears whole or not at all, even if another set-up is running.
    await rename(target, join(work, 'old')).catch(() => undefined);
    await rename(root, target).catch((error: unknown) => {
      if (!findProgram(join(target, 'maude'))) throw error;
    });
    log?.(`Unpacked Maude into ${target}`);
  } catch (error) {
    throw new SliceError('maude-failed', "could not install the distribution's Maude package", {
      excerpt: excerptOf((error as Error).message),
      hint: howToInstall(),
    });
  } finally {
    if (work) await rm(work, { recursive: true, force: true });
  }
}

/** Downloads and unpacks the packages under `work`, and gives the folder that holds their files. */
async function download(work: string, log: SetUpOptions['log']): Promise<string> {
  const [lists, cache, packages, root] = ['lists', 'cache', 'packages', 'root'].map((name) =>
    join(work, name),
  );
  for (const folder of [join(lists, 'partial'), join(cache, 'archives', 'partial'), packages]) {
    await mkdir(folder, { recursive: true });
  }
  const run = execa({
    cwd: packages,
    env: { LC_ALL: 'C', PATH: `${process.env.PATH}:/usr/bin:/bin:/usr/sbin:/sbin` },
    stdin: 'ignore',
    timeout: STEP_MILLISECONDS,
  });
  const settings = [`Dir::State::Lists=${lists}`, `Dir::Cache=${cache}`, 'Debug::NoLocking=1'];
  const apt = settings.flatMap((setting) => ['-o', setting]);

  log?.("Maude was not found. Fetching your distribution's package; this needs no root.");
  // One unreachable source fails the update, though the one that has Maude may be fine.
  const update = await run({ reject: false })('apt-get', [...apt, 'update']);
  const aptGet = async (...args: string[]): Promise<string> => {
    const result = await run({ reject: false })('apt-get', [...apt, ...args]);
    if (result.failed) throw new Error(`${update.stderr}\n${result.stderr || result.shortMessage}`);
    return result.stdout;
  };
  // apt knows what the libraries are called in this release, and which are missing here.
  const plan = await aptGet('--simulate', '--no-install-recommends', 'install', 'maude');
  const names = new Set(['maude', ...[...plan.matchAll(/^Inst (\S+)/gm)].map((match) => match[1])]);
  // The C library works only with the system's own dynamic linker.
  const wanted = [...names].filter((name) => !/^libc(6|-)/.test(name));
  log?.(`Downloading ${wanted.join(', ')}`);
  await aptGet('download', ...wanted);
  for (const file of await readdir(packages)) await run('dpkg-deb', ['--extract', file, root]);
  return root;
}
