import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from '@jest/globals';
import { cliOutput } from './support/cli.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const proseOf = (page: string): string => readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');

const anchorsOf = (page: string): string[] =>
  (proseOf(page).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page: string): string[] =>
  proseOf(page)
    .replace(/`[^`]*`/g, '')
    .match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];

test('every link of the manual leads somewhere', () => {
  const links = PAGES.flatMap((page) => linksOf(page).map((link) => ({ page, link })));
  const broken = links.filter(({ page, link }) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(links.length).toBeGreaterThan(50);
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  const listed = ['README.md', ...linksOf('README.md')];
  expect(PAGES.filter((page) => !listed.includes(page))).toEqual([]);
});

test('the reference names every command, and every flag of those that slice', async () => {
  const usage = readFileSync('docs/usage.md', 'utf8');
  const commands = (await cliOutput(['--help'])).match(/(?<=^ {2}maude-slice )\w+/gm)!;
  const helps = await Promise.all(
    ['check', 'search', 'frewrite'].map((name) => cliOutput([name, '--help'])),
  );
  const flags = helps.join().match(/(?<=^ {6})--(?!version)[\w-]+/gm)!;
  const missing = [...commands, ...flags].filter(
    (name) => !new RegExp(`[\` ]${name}[\` ]`).test(usage),
  );
  expect(flags).toContain('--observe');
  expect(missing).toEqual([]);
});
