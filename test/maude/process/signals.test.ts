import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { expect, test } from '@jest/globals';
import { build } from 'esbuild';
import { execa } from 'execa';
import { afterTest, ENDLESS, folderWith, gone } from '../../support/maude.js';

/** Runs a program that opens a session, prints Maude's process id, and then does `rest`. */
async function host(rest: string) {
  const folder = folderWith({ 'endless.maude': ENDLESS });
  const outfile = join(folder, 'host.mjs');
  const contents = `
    import { openSession } from './session.ts';
    const { maude } = await openSession('endless.maude');
    const spin = () => maude.ask('reduce spin(0) .');
    const ready = () => console.log(maude.pid);
    ${rest}`;
  await build({
    stdin: { contents, resolveDir: resolve('src/maude/session') },
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
    bundle: true,
    platform: 'node',
    format: 'esm',
    outfile,
  });
  const child = execa(process.execPath, [outfile], { cwd: folder, reject: false });
  afterTest(() => child.kill('SIGKILL'));
  const pid = Number(String((await once(child.stdout, 'data'))[0]));
  expect(pid).toBeGreaterThan(0);
  return { child, pid };
}

const signals: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'];

test.each(signals)('%s ends a busy Maude too, without a stack trace', async (signal) => {
  const { child, pid } = await host('const work = spin(); ready(); await work;');
  child.kill(signal);
  expect(await child).toMatchObject({ signal, stderr: '' });
  expect(await gone(pid)).toBe(true);
});

test.each([
  ['exits in mid-run', 'spin(); ready(); setTimeout(() => process.exit(7), 50);', 7],
  ['forgets to close its session', 'ready();', 0],
  [
    'awaits only the first of two requests that fail',
    'const first = spin(); spin(); ready(); maude.close(); await first.catch(() => {});',
    0,
  ],
])('a program that %s leaves no Maude', async (_, rest, exitCode) => {
  const { child, pid } = await host(rest);
  expect(await child).toMatchObject({ exitCode, stderr: '' });
  expect(await gone(pid)).toBe(true);
});
