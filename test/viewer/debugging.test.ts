import { expect, test } from '@jest/globals';
import type { Page } from 'playwright-core';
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
} from './browser.js';

const LEDGER = 'test/cases/ledger.maude';
const BOOKS = '< ann | 30 > ; < bob | 7 > ; take(ann, 5) ; put(bob, 2) ; move(ann, bob, 4)';
const BOOKING = ['rewrite', LEDGER, BOOKS];
const DESK = [
  'check',
  MODELS,
  'open',
  '[] ~ (seated(ann) /\\ seated(bob))',
  '--module',
  'DESK',
  '--shortest',
];
const WEBMAIL = [
  'check',
  'benchmarks/webmail/webmail.maude',
  'mutexStart',
  '[] ~ (shows(alice, administration) /\\ shows(bob, administration))',
];
const RING = ['rewrite', 'benchmarks/speed/speed.maude', 'ring(50) ; token(0, 120)'];

const currentState = async (page: Page): Promise<number> =>
  Number(await textOf(page.locator('.current > .number')));

inBrowser('the picture', () => {
  test('has real values, changes and guards, and the claim one button away', async () => {
    const page = await openPage([
      'rewrite',
      LEDGER,
      '< ann | 30 > ; take(ann, 5)',
      '--observe',
      '< ann | _ >',
    ]);
    expect(await textOf(row(page, 0).locator('.term'))).toBe('< ann | 30 > ; take(ann, 5)');
    expect(await textOf(row(page, 1).locator('.guard'))).toMatch(/^if 30 >= 5/);
    expect(await textOf(row(page, 1).locator('.changes'))).toContain('30 → 25');
    await press(page, 'Holes');
    expect(await textOf(row(page, 0).locator('.term'))).toBe('< ann | •1 > ; take(ann, •2)');
  });

  test('says why a rule did not apply at the end', async () => {
    const page = await openPage(['rewrite', LEDGER, '< ann | 3 > ; put(ann, 1) ; take(ann, 5)']);
    expect(await textOf(page.locator('#why'))).toMatch(/take.*ledger\.maude:16.*4 >= 5/);
  });

  test('names the strategy that took a step', async () => {
    const page = await openPage(['srewrite', MODELS, 'count(2)', 'twice', '--module', 'TWICE']);
    expect(await textOf(row(page, 1).locator('.head code'))).toBe('in twice');
    expect(await textsOf(row(page, 2).locator('.decision'))).toEqual(['? tick fails in twice']);
  });

  test('tells of a loop only if the failure takes it, and of what is never taken there', async () => {
    const check = (formula: string) =>
      openPage(['check', MODELS, 'off blown fuse', formula, '--module', 'LIGHT']);
    expect(await (await check('[] dark')).locator('#ending').count()).toBe(0);
    const unfair = await check('<> (intact -> False)');
    expect(await textOf(unfair.locator('#ending'))).toMatch(/again$/);
    expect(await textOf(unfair.locator('#unfair'))).toMatch(/blow.*never taken/);
  });

  test('names who acted in the causal graph', async () => {
    const page = await openPage(DESK, '#tab=graph');
    const names = await textsOf(page.locator('.graph:not(.diagram) g[role=button] text'));
    expect(names.map((name) => name.replace(/^\d+ /, ''))).toEqual(
      expect.arrayContaining(['ask · ann', 'ask · bob', 'book · desk']),
    );
  });
});

inBrowser('the diagram', () => {
  test('has a lane for each actor, an arrow for each message, and the failure', async () => {
    const page = await openPage(DESK, '#tab=diagram');
    const heads = await textsOf(page.locator('.heads code'));
    expect([heads[1], heads.toSorted()]).toEqual(['desk', ['ann', 'bob', 'desk']]);
    expect((await textsOf(page.locator('.heads .failed'))).sort()).toEqual(['ann', 'bob']);
    expect((await textsOf(page.locator('.message title'))).sort()).toEqual([
      'seat(ann)',
      'seat(bob)',
      'want(ann)',
      'want(bob)',
    ]);
    expect(await textOf(page.locator('.diagram .failure'))).toMatch(/hold together in state 6$/);
    const centreOf = async (box): Promise<number> => {
      const { x, width } = await box.boundingBox();
      return x + width / 2;
    };
    const booking = page.locator('.diagram').getByRole('button', { name: ': book' }).first();
    expect(await centreOf(booking)).toBeCloseTo(
      await centreOf(page.locator('.heads code').nth(1)),
      -1,
    );
    await booking.click();
    expect(await textOf(page.locator('.current .label'))).toBe('book');
  });

  test('gives the components of another soup a lane each', async () => {
    const page = await openPage(BOOKING, '#tab=diagram');
    expect((await textsOf(page.locator('.heads code'))).sort()).toEqual(['ann', 'bob']);
  });
});

inBrowser('a chosen datum', () => {
  test('has a table of its values, and keys that go from change to change', async () => {
    const page = await openPage(BOOKING);
    await symbol(page, 3, '21').click();
    expect(await textsOf(page.locator('.stretch :is(button, code)'))).toEqual([
      '0–1',
      '30',
      '2',
      '25',
      '3',
      '21',
    ]);
    const visited = [];
    for (const key of ['p', 'p', 'n']) {
      await type(page, key);
      visited.push(await currentState(page));
    }
    expect(visited).toEqual([2, 0, 2]);
  });

  test('is never folded away, though all that did not change is', async () => {
    const page = await openPage([...RING, '--observe', 'node(7, ?)'], '#state=60');
    const term = await textOf(row(page, 60).locator('.term'));
    expect(term).toMatch(/node\(7, \d+\)/);
    expect(term.match(/node/g)!.length).toBeLessThan(4);
  });

  test('stays where it was clicked when its state expands', async () => {
    const page = await openPage([...RING, '--observe', 'node(7, ?)'], '#state=60', 500);
    for (const state of [60, 59]) {
      const token = symbol(page, state, 'token');
      await token.scrollIntoViewIfNeeded();
      const before = await token.boundingBox();
      await token.click();
      expect((await textOf(row(page, state).locator('.term'))).match(/node/g)).toHaveLength(50);
      expect(Math.abs((await token.boundingBox())!.y - before!.y)).toBeLessThan(2);
    }
  });
});

inBrowser('the page', () => {
  test('does not fold what a step has just moved', async () => {
    const page = await openPage(WEBMAIL, '#state=35');
    expect(await textOf(row(page, 35).locator('.label'))).toBe('reply');
    expect(await textOf(row(page, 35).locator('.term'))).toMatch(/channel: .*answer\(/);
  });

  test('slices on Enter after a button was clicked', async () => {
    const page = await openPage(BOOKING);
    await type(page, 'End ArrowRight ArrowRight ArrowRight');
    await press(page, 'Fold');
    await type(page, 'Enter');
    expect((await commandOf(page)).at(-1)).toBe('3:1.2');
    expect(await page.getByRole('button', { name: 'Fold' }).getAttribute('aria-pressed')).toBe(
      'false',
    );
  });

  test('keeps its criterion from Backward to Forward and back', async () => {
    const page = await openPage([...BOOKING, '--observe', '< ann | ? >']);
    const before = await commandOf(page);
    await press(page, 'Forward');
    await press(page, 'Backward');
    expect(await commandOf(page)).toEqual(before);
  });

  test("goes through its slices with the browser's Back and Forward", async () => {
    const page = await openPage(BOOKING, '#whole=0,1,2,3');
    const commands = [await commandOf(page)];
    for (const text of ['21', '13']) {
      await symbol(page, 3, text).click();
      commands.push(await commandOf(page));
    }
    for (const [way, index] of [
      ['goBack', 1],
      ['goBack', 0],
      ['goForward', 1],
    ] as const) {
      const shown = await textOf(page.locator('#command pre'));
      await page[way]();
      await page
        .locator('#command pre')
        .filter({ hasNotText: new RegExp(`^${escaped(shown)}$`) })
        .waitFor();
      expect(await commandOf(page)).toEqual(commands[index]);
    }
  });

  test('speaks of the condition only when there is one', async () => {
    const legendOf = async (term: string): Promise<string> => {
      const run = ['rewrite', LEDGER, term, '--observe', '< _ | _ >', '--guards', 'symbolic'];
      return textOf((await openPage(run)).locator('.legend'));
    };
    expect(await legendOf('< ann | 30 > ; put(ann, 5)')).toContain('•1 the same value');
    expect(await legendOf('< ann | 30 > ; take(ann, 5)')).toContain('in the condition');
  });

  test('badges only the states in which something is observed', async () => {
    const page = await openPage(DESK);
    expect(await page.locator('.badge.observed').count()).toBe(0);
    expect(await textsOf(page.locator('.badge.fact'))).toEqual(['seated(ann)', 'seated(bob)']);
    expect(await row(page, 6).locator('.badge.fact').count()).toBe(2);
    const ranged = await openPage([...BOOKING, '--observe', 'put(bob, ?)', '--state', 'all']);
    expect(await textsOf(ranged.locator('.state:has(.badge.observed) > .number'))).toEqual(['0']);
  });

  test('counts the steps of a forward slice from a later state as its command line does', async () => {
    const page = await openPage(BOOKING, '#fold=0&whole=1');
    await symbol(page, 1, '9').click();
    await press(page, 'Forward');
    expect(await textOf(page.locator('#reduction p'))).toMatch(/^1 of 2 steps after state 1/);
    await expectSliceOf(page, await commandOf(page));
  });

  test('says when a new criterion reaches a closed call', async () => {
    const run = ['rewrite', MODELS, 'count(1) load(9)', '--module', 'COSTLY', '--budget', '5'];
    const page = await openPage([...run, '--observe', 'count(?)'], '#whole=2&listed=1,2');
    expect(await page.locator('#closed').count()).toBe(0);
    await symbol(page, 2, '45').click();
    expect(await textOf(page.locator('#closed'))).toMatch(/sum.*--budget/);
    expect((await commandOf(page)).join(' ')).toContain('--budget 5');
  });
});

const escaped = (text: string): string => text.replace(/[^\w\s]/g, '\\$&');
