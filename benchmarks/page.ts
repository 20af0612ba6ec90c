// How soon does the page answer a click on a long run, and how long does it ever keep its reader waiting?
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import type * as Playwright from 'playwright-core';
import { SliceError } from '../src/errors.js';
import { findProgram } from '../src/maude/process/locate.js';
import { hardware, inProject, markdownTable, median, runBenchmark, timed } from './harness.js';

const USAGE = 'Usage: npm run bench:page\nIt needs Chromium, on PATH or at CHROMIUM_BIN.';
const STEPS = [1_000, 10_000, 100_000];
const CLICKS = 7;
const QUIET = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'];

/** In milliseconds from a click: the next frame, the frame with the new slice, and the longest gap between frames. */
type Click = Record<'answer' | 'slice' | 'stall', number>;
type Row = Click & { steps: number; seconds: number };

/** Runs in the page. It clicks a number in a state, and watches the frames until all work is over. */
async function click([state, index]: readonly number[]): Promise<Click> {
  const symbols = [...document.querySelectorAll<HTMLElement>(`[data-state="${state}"] .symbol`)];
  const painted = (): Promise<number> =>
    new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
  const start = await painted();
  // Asked for before the click, so that work which waits for the same frame comes after it.
  const shown = painted();
  symbols.filter(({ textContent }) => /^\d{4,}$/.test(textContent ?? ''))[index].click();
  let last = await shown;
  const times = { answer: last - start, slice: last - start, stall: last - start };
  while (document.querySelector('[aria-busy]')) {
    const slicing = document.querySelector('main[aria-busy]');
    const now = await painted();
    times.stall = Math.max(times.stall, now - last);
    if (slicing) times.slice = now - start;
    last = now;
  }
  return times;
}

async function measure(browser: Playwright.Browser, file: string, steps: number): Promise<Row> {
  const run = [
    'rewrite',
    inProject('benchmarks/speed/speed.maude'),
    `ring(50) ; token(0, ${steps})`,
  ];
  const output = ['--budget', '10000000', '--format', 'html', '--output', file];
  await execa(process.execPath, [inProject('dist/cli.js'), ...run, ...output]);
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, offline: true });
  page.setDefaultTimeout(300_000);
  const [, seconds] = await timed(async () => {
    await page.goto(`${pathToFileURL(file).href}#state=${steps}`);
    await page.waitForSelector('footer');
  });
  await page.waitForFunction(() => !document.querySelector('[aria-busy]'));
  const clicks: Click[] = [];
  for (let i = 0; i < CLICKS; i++) clicks.push(await page.evaluate(click, [steps, i]));
  await page.close();
  const [answer, slice] = (['answer', 'slice'] as const).map((name) =>
    median(clicks.map((one) => one[name])),
  );
  return { steps, seconds, answer, slice, stall: Math.max(...clicks.map(({ stall }) => stall)) };
}

await runBenchmark(USAGE, async () => {
  const executablePath = process.env.CHROMIUM_BIN || findProgram('chromium');
  if (!executablePath)
    throw new SliceError('bad-input', 'Chromium was not found; set CHROMIUM_BIN');
  // Playwright reads its own files, and so cannot be bundled.
  const { chromium } = createRequire(inProject('package.json'))(
    'playwright-core',
  ) as typeof Playwright;
  const browser = await chromium.launch({
    executablePath,
    args: QUIET.map((name) => `--disable-${name}`),
  });
  const folder = mkdtempSync(join(tmpdir(), 'maude-slice-bench-'));
  const rows: Row[] = [];
  try {
    for (const steps of STEPS) rows.push(await measure(browser, join(folder, 'page.html'), steps));
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
  const ms = (time: number): string => `${Math.round(time).toLocaleString('en-US')} ms`;
  console.log(
    markdownTable<Row>(
      [
        ['Steps', ({ steps }) => steps.toLocaleString('en-US')],
        ['Opening', ({ seconds }) => `${seconds.toFixed(1)} s`],
        ['Click shown', ({ answer }) => ms(answer)],
        ['New slice shown', ({ slice }) => ms(slice)],
        ['Longest stall', ({ stall }) => ms(stall)],
      ],
      rows,
    ),
  );
  console.log(`\n${hardware()}, Chromium ${browser.version()}.`);
});
