import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { excerptOf, SliceError } from '../../errors.js';
import { sourcesOf, unpackMaude, type PackageSource } from './debian.js';
import { isAtLeast } from './health.js';
import { findProgram, installFolder, lookForMaude, preferOwnCopy } from './locate.js';
import { MaudeProcess } from './process.js';

export interface SetUpOptions {
  /** The path of a Maude to use. */
  readonly maude?: string | undefined;
  /** Install a newer Maude even if one is found. */
  readonly upgrade?: boolean | undefined;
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
/** Debian's suites with Maude 3.4 or later, the newest first. */
const CURRENT_SUITES = ['sid', 'testing', 'trixie'];
const CURRENT = '3.4';
const NEWEST = '3.5.1';
/** The file that names a copy's suite. Version 0.1.0 wrote none, and knew only the machine's own. */
const ORIGIN = 'origin';

/** Finds a Maude and tries it. If there is none, installs one for this user where that is possible. */
export async function setUpMaude(options: SetUpOptions = {}): Promise<WorkingMaude> {
  const { maude, upgrade, log } = options;
  const own = join(installFolder(), 'maude');
  const path = lookForMaude(maude);
  // Unless it is asked for, only our own copy is ours to replace.
  const found = await tryMaude(path, upgrade || path === own);
  if (!found) {
    log?.("No working Maude was found. Fetching Debian's package; this needs no root.");
    const installed = await installMaude(installFolder(), await currentSources(), { log });
    await putFirst(installed, options);
    return installed;
  }
  const outdated =
    found.path === own &&
    !isAtLeast(found.version, CURRENT) &&
    !existsSync(join(installFolder(), ORIGIN));
  if (isAtLeast(found.version, NEWEST) || !(upgrade || outdated)) return found;

  log?.(`Maude ${found.version} is at ${found.path}. Looking for a newer one; this needs no root.`);
  try {
    const newer = await newerMaude(found, own, log);
    await putFirst(newer, options);
    return newer;
  } catch (error) {
    if (upgrade) throw error;
    log?.(`Keeping Maude ${found.version}: ${(error as SliceError).describe()}`);
    return found;
  }
}

const currentSources = async (): Promise<PackageSource[]> => [
  ...(await sourcesOf(CURRENT_SUITES)),
  'own',
];

async function tryMaude(
  path: string | undefined,
  mayFail = true,
): Promise<WorkingMaude | undefined> {
  try {
    return path ? { path, version: await versionOf(path), installed: false } : undefined;
  } catch (error) {
    if (!mayFail) throw error;
    return undefined;
  }
}

/** Sees to it that later runs find our copy, or says why they will not. */
async function putFirst(own: WorkingMaude, { log }: SetUpOptions): Promise<void> {
  const onPath = await tryMaude(findProgram('maude'));
  if (!onPath || !isAtLeast(onPath.version, own.version)) preferOwnCopy();
  const named = process.env.MAUDE_BIN;
  if (named && findProgram(named) !== own.path)
    log?.('MAUDE_BIN still names another Maude: unset it to use this one.');
}

async function newerMaude(
  { version }: WorkingMaude,
  own: string,
  log: SetUpOptions['log'],
): Promise<WorkingMaude> {
  const copy = await tryMaude(findProgram(own));
  if (copy && isAtLeast(copy.version, NEWEST)) return copy;
  const sources = await currentSources();
  const better = copy && !isAtLeast(version, copy.version) ? copy : undefined;
  const newerThan = better?.version ?? version;
  return installMaude(installFolder(), sources, { log, newerThan }).catch((error: unknown) => {
    if (better) return better;
    throw error;
  });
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
    `download Maude 3.4 or later for ${system} from ${RELEASES}, unzip it, ` +
    'and set MAUDE_BIN to the path of the maude program in it'
  );
}

const nameOf = (source: PackageSource): string =>
  source === 'own' ? "this machine's own suite" : `Debian ${source.suite}`;

/** Puts into `target` the Maude of the first source that has one which runs here. */
export async function installMaude(
  target: string,
  sources: readonly PackageSource[],
  { log, newerThan }: Pick<SetUpOptions, 'log'> & { readonly newerThan?: string },
): Promise<WorkingMaude> {
  const wanted = newerThan ? `a Maude newer than ${newerThan}` : 'Maude';
  if (!findProgram('apt-get') || !findProgram('dpkg-deb'))
    throw new SliceError('maude-failed', `${wanted} was not found`, { hint: howToInstall() });
  const causes: string[] = [];
  for (const source of sources) {
    log?.(`Downloading Maude and its libraries from ${nameOf(source)}`);
    try {
      const version = await installFrom(source, target, newerThan);
      log?.(`Unpacked Maude into ${target}`);
      if (!isAtLeast(version, CURRENT) && source === 'own') {
        log?.(`No newer Maude could be had, so this is ${version}, from ${nameOf(source)}.`);
        log?.('`maude-slice setup --upgrade` tries again.');
      }
      return { path: join(target, 'maude'), version, installed: true };
    } catch (error) {
      const { message } = error as Error;
      const cause = /^E: .*/m.exec(message)?.[0] ?? message.split('\n')[0];
      log?.(`  ${cause}`);
      causes.push(`${nameOf(source)}: ${excerptOf(cause)}`);
    }
  }
  throw new SliceError('maude-failed', `could not install ${wanted} from Debian's packages`, {
    excerpt: causes.join('\n'),
    hint: howToInstall(),
  });
}

/** Gives the version. The copy appears whole or not at all, even if another set-up is running. */
async function installFrom(
  source: PackageSource,
  target: string,
  newerThan: string | undefined,
): Promise<string> {
  await mkdir(dirname(target), { recursive: true });
  const work = await mkdtemp(`${target}-`);
  try {
    const root = await unpackMaude(source, work);
    const version = await versionOf(join(root, 'maude'));
    if (newerThan && isAtLeast(newerThan, version)) throw new Error(`it has Maude ${version}`);
    await writeFile(join(root, ORIGIN), `${nameOf(source)}\n`);
    await rename(target, join(work, 'old')).catch(() => undefined);
    await rename(root, target).catch((error: unknown) => {
      if (!findProgram(join(target, 'maude'))) throw error;
    });
    return version;
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}
