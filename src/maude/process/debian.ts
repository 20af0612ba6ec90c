// Unpacks Debian's Maude package into a folder, without root and without touching the system's own
// packages. apt runs on lists of our own, and checks every signature and hash as it always does.
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';

/** Where packages come from: a suite of one of the machine's mirrors, or the machine's own sources. */
export type PackageSource = { readonly mirror: string; readonly suite: string } | 'own';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
const STEP_MILLISECONDS = 300_000;
const SUITE_ALIASES = ['oldoldstable', 'oldstable', 'stable', 'testing', 'unstable', 'sid'];

/** Debian's Maude looks here for a loaded file before it looks in MAUDE_LIB. */
const SYSTEM_LIBRARY = '/usr/share/maude\0';
const NO_LIBRARY = '/nonexistent/lib\0';

async function run(program: string, args: readonly string[], cwd = '/'): Promise<string> {
  const result = await execa(program, args, {
    cwd,
    env: { LC_ALL: 'C', PATH: `${process.env.PATH}:/usr/bin:/bin:/usr/sbin:/sbin` },
    stdin: 'ignore',
    timeout: STEP_MILLISECONDS,
    reject: false,
  });
  if (result.failed) throw new Error(result.stderr || result.shortMessage);
  return result.stdout;
}

/** The mirrors from which this machine takes the main part of its own release. */
async function mirrors(): Promise<string[]> {
  const release = existsSync('/etc/os-release') ? readFileSync('/etc/os-release', 'utf8') : '';
  const own = [/^VERSION_CODENAME="?([\w-]+)/m.exec(release)?.[1], ...SUITE_ALIASES];
  const format = ['--format', '$(REPO_URI) $(RELEASE) $(COMPONENT)'];
  const targets = await run('apt-get', ['indextargets', '--no-release-info', ...format]);
  const found = targets.split('\n').flatMap((line) => {
    const [mirror, suite, component] = line.split(' ');
    return component === 'main' && own.includes(suite) ? [mirror] : [];
  });
  return [...new Set(found)];
}

/** Each of `suites` on each mirror. Where a mirror is not Debian's, its signatures will not pass. */
export async function sourcesOf(suites: readonly string[]): Promise<PackageSource[]> {
  const found = await mirrors().catch(() => []);
  return suites.flatMap((suite) => found.map((mirror) => ({ mirror, suite })));
}

/** The arguments that keep apt inside `work`, and make it believe that nothing is installed. */
async function privateApt(source: PackageSource, work: string): Promise<string[]> {
  const at = (name: string): string => join(work, name);
  for (const folder of ['lists/partial', 'cache/archives/partial', 'none'])
    await mkdir(at(folder), { recursive: true });
  await writeFile(at('status'), '');
  // The hooks of an update look after the system's lists, which we leave alone.
  const hooks = ['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success'];
  await writeFile(at('apt.conf'), hooks.map((hook) => `#clear APT::Update::${hook};\n`).join(''));
  const settings = [
    `Dir::State::Lists=${at('lists')}`,
    `Dir::State::status=${at('status')}`,
    `Dir::Cache=${at('cache')}`,
    'Debug::NoLocking=1',
    'Acquire::Languages=none',
  ];
  if (source !== 'own') {
    const options = `signed-by=${KEYRING} target=Packages`;
    await writeFile(at('sources.list'), `deb [${options}] ${source.mirror} ${source.suite} main\n`);
    settings.push(
      `Dir::Etc::SourceList=${at('sources.list')}`,
      `Dir::Etc::SourceParts=${at('none')}`,
      `Dir::Etc::Preferences=${at('status')}`,
      `Dir::Etc::PreferencesParts=${at('none')}`,
      'APT::Default-Release=',
      'APT::Get::AllowUnauthenticated=false',
      'Acquire::AllowInsecureRepositories=false',
    );
  }
  return ['-c', at('apt.conf'), ...settings.flatMap((setting) => ['-o', setting])];
}

/** Unpacks Maude with all its libraries under `work`, and gives the folder, whose `maude` runs it. */
export async function unpackMaude(source: PackageSource, work: string): Promise<string> {
  const [packages, root] = [join(work, 'packages'), join(work, 'root')];
  await mkdir(packages, { recursive: true });
  const options = await privateApt(source, work);
  const apt = (...args: string[]): Promise<string> =>
    run('apt-get', [...options, ...args], packages);
  // One unreachable source fails the update, though the one that has Maude may be fine.
  const trouble = await apt('update').then(
    () => undefined,
    (error: unknown) => error,
  );
  try {
    const plan = await apt('--simulate', '--no-install-recommends', 'install', 'maude');
    await apt('download', ...[...plan.matchAll(/^Inst (\S+)/gm)].map((match) => match[1]));
  } catch (error) {
    throw trouble ?? error;
  }
  for (const file of await readdir(packages))
    await run('dpkg-deb', ['--extract', file, root], packages);
  await relocate(join(root, 'usr/bin/maude'));
  await writeFile(join(root, 'maude'), await wrapperFor(root), { mode: 0o755 });
  return root;
}

/** Beside a Maude of the system's, ours would load that one's model checker, and give no warning. */
async function relocate(program: string): Promise<void> {
  const bytes = await readFile(program, 'latin1');
  await writeFile(program, bytes.replaceAll(SYSTEM_LIBRARY, NO_LIBRARY), 'latin1');
}

/** A C library works only with its own dynamic linker. The folder may be moved. */
async function wrapperFor(root: string): Promise<string> {
  const files = await readdir(root, { recursive: true });
  const libraries = files.filter((file) => /^(usr\/)?lib\/[^/]+-linux-[^/]+$/.test(file));
  const linker = files.find((file) =>
    /^(usr\/)?lib\/[^/]+-linux-[^/]+\/ld(-linux[^/]*|64)?\.so\.\d$/.test(file),
  );
  if (!linker) throw new Error('the packages hold no dynamic linker');
  const path = [...libraries, 'usr/lib'].map((folder) => `$here/${folder}`).join(':');
  return `#!/bin/sh
here=\${0%/*}
export MAUDE_LIB="$here/usr/share/maude\${MAUDE_LIB:+:$MAUDE_LIB}"
exec "$here/${linker}" --library-path "${path}" "$here/usr/bin/maude" "$@"
`;
}
