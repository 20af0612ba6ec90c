import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import {
  commandOf,
  expectSliceOf,
  inBrowser,
  MODELS,
  openPage,
  press,
  row,
  symbol,
  textOf,
  textsOf,
  type,
  visit,
  writePage,
} from './browser.js';

const ledger = (term: string, ...flags: string[]): string[] => [
  'rewrite',
  'test/cases/ledger.maude',
  term,
  ...flags,
];
const TWO_ACCOUNTS = '< ann | 30 > ; < bob | 7 > ; take(ann, 5) ; put(bob, 2)';
const ANN = ledger(TWO_ACCOUNTS, '--observe', '< ann | ? >');

inBrowser('the page', () => {
  test('dims what the slice hides, and lists dropped steps on request', async () => {
    const page = await openPage(ANN);
    expect(await textOf(page.locator('.gap .opener'))).toBe('1 step dropped');
    await press(page, 'Full');
    const first = row(page, 0).locator('.term');
    expect(await textOf(first)).toBe('< ann | 30 > ; < bob | 7 > ; put(bob, 2) ; take(ann, 5)');
    expect((await textsOf(first.locator('span:not(.dim)'))).join('')).toBe('<ann|30>take(ann,5)');
    await press(page, 'Slice');
    expect(await row(page, 1).count()).toBe(0);
    await page.locator('.gap .opener').click();
    await symbol(page, 1, '9').click();
    expect(await textsOf(page.locator('.kept .label'))).toEqual(['put']);
  });

  test('opens a step to its statement, substitution, subtraces and equations', async () => {
    const page = await openPage(ledger('< ann | 30 > ; < bob | 1 > ; move(ann, bob, 2 + 3)'));
    await row(page, 0).locator('.opener').click();
    expect(await textOf(row(page, 0).locator('.line'))).toBe('2 + 3 = 5 built-in _+_');
    await row(page, 1).locator('.opener').click();
    const panel = row(page, 1).locator('.panel');
    expect(await textOf(panel.locator('pre'))).toMatch(/^crl \[move\] : < A \| X > ;/);
    expect(await textsOf(panel.locator('dt, dd'))).toEqual(
      ['A ann', 'X 30', 'B bob', 'Y 1', 'N 5', "X' 25", "Y' 6"].flatMap((pair) => pair.split(' ')),
    );
    await press(page, 'Full');
    for (const line of [/^if < ann \|/, /takeledger.maude:16/, /^if 30 >= 5/])
      await panel.locator('summary').filter({ hasText: line }).click();
    await panel.getByText('30 >= 5 = true').waitFor();
  });

  test("shows a counterexample's reason and loop", async () => {
    const page = await openPage(['check', MODELS, 'off fuse', '<> [] dark', '--module', 'LIGHT']);
    expect(await textOf(page.locator('#reason'))).toMatch(/^dark does not hold in state \d/);
    const [, last, start] = /^state (\d) is state (\d) again$/.exec(
      await textOf(page.locator('#ending')),
    )!;
    await page.locator('#ending button').first().click();
    expect(await textOf(row(page, Number(last)))).toContain(`is state ${start} again`);
    expect(await textOf(row(page, Number(start)))).toContain('the loop starts here');
  });

  test("shows a counterexample's deadlock", async () => {
    const page = await openPage(['check', MODELS, 'fuse', '<> dark', '--module', 'LIGHT']);
    expect(await textOf(page.locator('#ending'))).toBe('no rule applies in state 1');
    expect(await textsOf(page.locator('.badge.ending'))).toEqual(['■ deadlock here']);
  });

  test('draws independent steps side by side, and lists the statements used', async () => {
    const page = await openPage(ledger(`${TWO_ACCOUNTS} ; move(ann, bob, 1)`));
    await press(page, 'Causal graph');
    const step = (name: string) => page.locator('.graph').getByRole('button', { name });
    const [put, take, move] = await Promise.all(
      ['put', 'take', 'move'].map(async (name) => (await step(name).boundingBox())!),
    );
    expect(take.y).toBe(put.y);
    expect(Math.abs(take.x - put.x)).toBeGreaterThan(put.width);
    expect(move.y).toBeGreaterThan(put.y + put.height);
    expect(await page.locator('path[data-to="3"]').count()).toBe(2);
    await step('take').click();
    expect(await textOf(page.locator('.current .label'))).toBe('take');
    await symbol(page, 2, '25').click();
    await press(page, 'Program');
    expect(await textsOf(page.locator('.statement .place'))).toEqual(['ledger.maude:16']);
  });

  test('keeps the view in the fragment', async () => {
    const page = await openPage(ANN);
    await press(page, 'Full');
    await symbol(page, 2, '9').click({ modifiers: ['Shift'] });
    await press(page, 'Concrete');
    await row(page, 1).locator('.opener').click();
    const again = await visit(page.url());
    for (const part of ['main', 'aside'])
      expect(await textOf(again.locator(part))).toBe(await textOf(page.locator(part)));
    await again.evaluate(() => (location.hash = 'at=1:9.9'));
    await again.getByText('there is no position 9.9 in state 1').waitFor();
    expect(await commandOf(again)).toEqual(await commandOf(page));
  });

  test('is used with the keyboard alone', async () => {
    const page = await openPage(ledger(TWO_ACCOUNTS));
    await type(page, 'j j ArrowRight ArrowRight ArrowRight');
    expect(await textOf(page.locator('#hint'))).toBe('2:1.2 NzNat 25');
    await type(page, 'Enter ArrowLeft ArrowLeft Shift+ArrowRight ArrowRight Shift+Enter g');
    expect((await commandOf(page)).slice(-6).join(' ')).toBe(
      '--at 2:1.2 --at 2:2.* --guards concrete',
    );
    await type(page, 'u Control+z o');
    expect(await row(page, 2).locator('.panel').count()).toBe(1);
    await expectSliceOf(page, ledger(TWO_ACCOUNTS, '--at', '1.2'));
    await type(page, '?');
    expect(await page.getByRole('dialog').isVisible()).toBe(true);
  });

  test('is light or dark as the system is, until it is told', async () => {
    const page = await openPage(ANN);
    const isDark = (): Promise<boolean> =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 99);
    expect(await isDark()).toBe(false);
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await isDark()).toBe(true);
    await press(page, 'Theme');
    expect(await isDark()).toBe(false);
  });

  test('shows names and strings as text, wherever they stand', async () => {
    const string = `"</script><b>it's $HOME &amp; </b>"`;
    const run = ['rewrite', MODELS, `<img>(${string})`, '--module', '<b>MARKUP</b>'];
    const page = await openPage(run, '#open=0,1');
    expect(await page.title()).toContain('<b>MARKUP</b>');
    expect(await textOf(row(page, 0).locator('.term'))).toBe(`<img>(${string})`);
    await symbol(page, 1, '</script>').click();
    await expectSliceOf(page, await commandOf(page));
    for (const tab of ['Causal graph', 'Program']) {
      await press(page, tab);
      expect(await page.locator('main').innerText()).toContain('<u>label');
    }
    expect(await page.locator('b, i, u, hr, img, script').count()).toBe(0);
  });

  test('says why a reduction cannot be observed in two states', async () => {
    const page = await openPage(['reduce', 'benchmarks/speed/speed.maude', 'fib(3)']);
    const before = await commandOf(page);
    await symbol(page, 0, '3').click({ modifiers: ['Shift'] });
    expect(await textOf(page.locator('#notice'))).toContain('one state at a time');
    expect(await commandOf(page)).toEqual(before);
  });

  test('says so if its recording is damaged', async () => {
    const url = new URL(await writePage(ANN));
    writeFileSync(url, readFileSync(url, 'utf8').replace(/(id="recording">.{40}).{40}/, '$1'));
    expect(await textOf((await visit(url.href)).getByRole('alert'))).toMatch(/cannot be shown/);
  });
});
