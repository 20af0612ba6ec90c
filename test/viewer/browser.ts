import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect } from '@jest/globals';
import { chromium, type Browser, type Locator, type Page } from 'playwright-core';
import { findProgram } from '../../src/maude/process/locate.js';
import { cliOutput } from '../support/cli.js';
import { afterTest, folderWith } from '../support/maude.js';

const executablePath = process.env.CHROMIUM_BIN || findProgram('chromium');

/** `npm test` says so when there is no Chromium. */
export const inBrowser = executablePath ? describe : describe.skip;

const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'];
let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

export const MODELS = 'test/viewer/models.maude';

/** Waits for the work that the page does in turns. */
export const settled = (page: Page): Promise<unknown> =>
  page.waitForFunction(() => !document.querySelector('[aria-busy]'));

/** Opens a page from its file. The test fails if it throws, logs an error or asks for anything. */
export async function visit(url: string, height = 900): Promise<Page> {
  browser ??= chromium.launch({ executablePath, args: QUIET.map((name) => `--disable-${name}`) });
  const page = await (await browser).newPage({ viewport: { width: 1400, height }, offline: true });
  page.setDefaultTimeout(100_000);
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(String(error.stack)));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('request', (request) => request.isNavigationRequest() || faults.push(request.url()));
  afterTest(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  await page.waitForSelector('footer, .loading[role=alert]');
  await settled(page);
  return page;
}

export async function writePage(args: readonly string[]): Promise<string> {
  const file = join(folderWith(), 'page.html');
  await cliOutput([...args, '--format', 'html', '--output', file]);
  return pathToFileURL(file).href;
}

export const openPage = async (args: readonly string[], fragment = '', height?: number) =>
  visit((await writePage(args)) + fragment, height);

export const row = (page: Page, state: number): Locator => page.locator(`[data-state="${state}"]`);

export const symbol = (page: Page, state: number, text: string): Locator =>
  row(page, state).locator('.term').getByText(text, { exact: true }).and(page.locator('span'));

export async function press(page: Page, name: string): Promise<void> {
  await settled(page);
  await page.getByRole('button', { name, exact: true }).click();
  await settled(page);
}

export async function type(page: Page, keys: string): Promise<void> {
  for (const key of keys.split(' ')) {
    await settled(page);
    await page.keyboard.press(key);
  }
  await settled(page);
}

const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

export async function textsOf(locator: Locator): Promise<string[]> {
  await settled(locator.page());
  return (await locator.allTextContents()).map(tidy);
}

export async function textOf(locator: Locator): Promise<string> {
  await settled(locator.page());
  return tidy((await locator.textContent()) ?? '');
}

/** The arguments of the page's command line, as a shell splits them. */
export async function commandOf(page: Page): Promise<string[]> {
  await settled(page);
  const line = await page.locator('#command pre').textContent();
  const words = execFileSync('sh', ['-c', `printf '%s\\0' ${line}`], { encoding: 'utf8' });
  const [program, ...args] = words.split('\0').slice(0, -1);
  expect(program).toBe('maude-slice');
  return args;
}

export const reportOf = async (args: readonly string[]): Promise<any> =>
  JSON.parse(await cliOutput([...args, '--format', 'json']));

/** Holes are numbered as they are met, which is in another order in each format. */
function renumbered(terms: readonly string[]): string[] {
  const holes = [...new Set(terms.join().match(/•\d+/g))];
  return terms.map((term) => term.replace(/•\d+/g, (hole) => `•${holes.indexOf(hole) + 1}`));
}

/** Checks the page, which must be tall enough for its slice, against the command with `args`. */
export async function expectSliceOf(page: Page, args: readonly string[]): Promise<void> {
  const { states, size, steps } = await reportOf(args);
  await settled(page);
  const values = (await page.getByRole('button', { name: 'Values', pressed: true }).count()) > 0;
  if (values) await press(page, 'Holes');
  const opened = page.getByRole('button', { name: 'Show the slice' });
  while ((await opened.count()) > 0) await opened.first().click();
  const terms = [];
  for (const { index } of states) terms.push(await textOf(row(page, index).locator('.term')));
  expect(renumbered(terms)).toEqual(renumbered(states.map(({ term }: any) => tidy(term))));
  expect(await textsOf(page.locator('.kept > .number'))).toEqual(
    states.flatMap(({ index, step }: any) => (step ? [String(index)] : [])),
  );
  const figures = (await textOf(page.locator('#reduction p'))).replaceAll(',', '').match(/\d+/g);
  if (args.includes('--forward')) {
    const text = await cliOutput([...args, '--summary']);
    expect(tidy(text)).toContain(await textOf(page.locator('#reduction p')));
    expect(Number(figures?.[0])).toBe(steps.kept);
  } else
    expect(figures?.map(Number)).toEqual([steps.kept, steps.total, size.sliced, size.original]);
  if (values) await press(page, 'Values');
}
