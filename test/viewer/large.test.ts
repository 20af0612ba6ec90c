import { expect, test } from '@jest/globals';
import type { Page } from 'playwright-core';
import {
  commandOf,
  inBrowser,
  MODELS,
  openPage,
  press,
  row,
  symbol,
  textOf,
  type,
} from './browser.js';

const large = (term: string): Promise<Page> => openPage(['rewrite', MODELS, term]);

/** Scrolls, and gives each drawn state's distance from the top of the viewport. */
const scroll = (page: Page, by: number): Promise<Record<string, number>> =>
  page.locator('.trace').evaluate(async (list, distance) => {
    list.scrollTop += Math.abs(distance) <= 1 ? distance * list.scrollHeight : distance;
    for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
    const rows = [...list.querySelectorAll<HTMLElement>('[data-state]')];
    return Object.fromEntries(rows.map((e) => [e.dataset.state, e.offsetTop - list.scrollTop]));
  }, by);

inBrowser('a large page', () => {
  test('scrolls through 10,000 steps with few elements and no jumps', async () => {
    const page = await large('count(10000)');
    let rows = await scroll(page, 0.5);
    expect(Number(Object.keys(rows)[0]) / 10_000).toBeCloseTo(0.5, 1);
    for (const by of [400, 400, 400, 400, -400, -400, -400, -400, -400, -400, -400]) {
      const next = await scroll(page, by);
      const shared = Object.keys(next).filter((state) => state in rows);
      expect(shared.length).toBeGreaterThan(10);
      for (const state of shared) expect(Math.abs(rows[state] - next[state] - by)).toBeLessThan(2);
      expect(Object.keys((rows = next)).length).toBeLessThan(100);
    }
    expect((await scroll(page, 1))[10_000]).toBeLessThan(900);
    expect((await scroll(page, -1))[0]).toBe(0);
    await page.getByLabel('Go to state').fill('7000');
    await page.keyboard.press('Enter');
    await symbol(page, 7000, '3000').click();
    expect((await commandOf(page)).at(-1)).toBe('7000:1');
    await press(page, 'Causal graph');
    await page
      .locator('.graph:visible')
      .evaluate((graph) => (graph.scrollTop = graph.scrollHeight));
    await page.getByRole('button', { name: 'Step 7000: tick' }).waitFor();
    expect(await page.locator('.graph rect').count()).toBeLessThan(100);
  }, 240_000);

  test('answers while it slices, and shows the slice that was asked for last', async () => {
    const page = await openPage(['rewrite', MODELS, 'count(20000)'], '#state=20000');
    const meanwhile = await page.evaluate(() => {
      const click = (state: number): void =>
        [...document.querySelectorAll<HTMLElement>(`[data-state="${state}"] .symbol`)]
          .at(-2)!
          .click();
      click(19_999);
      click(19_998);
      return ['main[aria-busy] .pressed', '#criterion .what'].map(
        (selector) => [...document.querySelectorAll(selector)].at(-1)?.textContent,
      );
    });
    expect(meanwhile).toEqual(['2', expect.stringContaining('20000')]);
    expect((await commandOf(page)).at(-1)).toBe('19998:1');
    await press(page, 'Undo');
    expect(await textOf(page.locator('#criterion .what'))).toBe(meanwhile[1]);
  }, 240_000);

  test('searches states that are dropped, and far from those that are drawn', async () => {
    const page = await openPage(['rewrite', MODELS, 'count(3000) leaf', '--observe', 'leaf']);
    await type(page, '/');
    await page.keyboard.type('count( 1234 )');
    await type(page, 'Enter');
    expect(await textOf(page.locator('.current .term'))).toBe('leaf count(1234)');
    expect(await page.locator('.current').getAttribute('data-state')).toBe('1766');
    await page.getByLabel('Search the run').fill('count(3001)');
    await type(page, 'Enter');
    expect(await textOf(page.locator('#notice'))).toBe('No state of the run has count(3001).');
  });

  test.each([
    ['a term 100,000 deep', 'go tower(100000)', 'f', /^1:2(\.1){999}\.\*$/],
    ['a multiset of 10,000 elements', 'go bag(10000)', 'item', /^1:1001\.\*$/],
  ])(
    'shows and slices %s',
    async (_, term, name, position) => {
      const page = await large(term);
      await page.keyboard.press('End');
      await symbol(page, 1, name).nth(999).click();
      expect((await commandOf(page)).at(-1)).toMatch(position);
      expect(await textOf(page.locator('#reduction'))).toContain('0 of 1 step');
      const drawn = await symbol(page, 1, name).count();
      await row(page, 1).getByRole('button', { name: 'Show more than' }).click();
      expect(await symbol(page, 1, name).count()).toBeGreaterThan(5 * drawn);
      await type(page, 'o d 2 3 4 r 1');
      expect(await textOf(page.locator('#notice'))).toBe('');
    },
    240_000,
  );
});
