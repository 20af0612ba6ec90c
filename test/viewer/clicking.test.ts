import { expect, test } from '@jest/globals';
import { cliOutput } from '../support/cli.js';
import {
  commandOf,
  expectSliceOf,
  inBrowser,
  openPage,
  press,
  row,
  symbol,
  textOf,
  textsOf,
} from './browser.js';

const [LEDGER, CONTAINERS] = ['ledger', 'containers'].map((name) => `test/cases/${name}.maude`);
const SPEED = 'benchmarks/speed/speed.maude';
const BOOKS = '< ann | 30 > ; < bob | 7 > ; take(ann, 5) ; put(bob, 2) ; move(ann, bob, 4)';
const MUTEX = '[] ~ (shows(alice, administration) /\\ shows(bob, administration))';
const UNFOLDED = '#fold=0';
const TALL = 14_000;

inBrowser('a click gives the slice that the command gives', () => {
  test.each([
    ['a multiset', ['rewrite', LEDGER, BOOKS], 3, 'bob', '3:2.1'],
    ['an earlier state', ['rewrite', LEDGER, BOOKS], 1, '9', '1:2.2'],
    [
      'a search',
      [
        'search',
        LEDGER,
        BOOKS,
        '< bob | N:Nat > ; R:Books',
        '--such-that',
        'N:Nat > 10',
        '--arrow',
        '!',
      ],
      3,
      '21',
      '3:1.2',
    ],
    ['a list', ['reduce', SPEED, 'isort(30 10 20)'], 9, '20', '9:2'],
    ['the middle of a reduction', ['reduce', SPEED, 'isort(30 10 20)'], 2, '30', '2:1'],
    ['an owise equation', ['reduce', CONTAINERS, 'has(3, 1 # 2 # 4)'], 1, 'false', '1:root'],
    [
      'Webmail',
      ['check', 'benchmarks/webmail/webmail.maude', 'mutexStart', MUTEX],
      36,
      '"taken"',
      '36:4.1.5.1.7.2',
    ],
  ])('in %s', async (_, run, state, text, position) => {
    const page = await openPage(run, `${UNFOLDED}&whole=${state}&state=${state}`, TALL);
    await symbol(page, state, text).click();
    expect((await commandOf(page)).slice(-2)).toEqual(['--at', position]);
    expect(await textsOf(row(page, state).locator('mark'))).toEqual([text]);
    await expectSliceOf(page, [...run, '--at', position]);
    await press(page, 'Undo');
    await expectSliceOf(page, await commandOf(page));
  });

  test('as the criterion grows, shrinks and is undone', async () => {
    const run = ['rewrite', LEDGER, BOOKS, '--observe', '< ann | _ >'];
    const page = await openPage(run, `${UNFOLDED}&whole=0,1&listed=1`);
    await symbol(page, 1, '9').click({ modifiers: ['Shift'] });
    await symbol(page, 0, 'take').click({ modifiers: ['Shift'] });
    const command = await commandOf(page);
    const take = command.find((word) => word.startsWith('0:')) as string;
    expect(take).toMatch(/^0:\d\.\*$/);
    expect(command.slice(-8).join(' ')).toBe(
      `--observe < ann | _ > --at 1:2.2 --at ${take} --state 3`,
    );
    await expectSliceOf(page, command);
    await press(page, 'Only its top symbol');
    await expectSliceOf(page, [...run, '--at', '1:2.2', '--at', take.slice(0, -2)]);
    await press(page, 'Undo');
    await row(page, 0).getByText('Show in full').click();
    await symbol(page, 0, 'take').click({ modifiers: ['Shift'] });
    await expectSliceOf(page, [...run, '--at', '1:2.2']);
    await press(page, 'Reset');
    await press(page, 'Undo');
    await press(page, 'Redo');
    await expectSliceOf(page, run);
  });

  test('under either reading of guards', async () => {
    const run = ['rewrite', LEDGER, '< ann | 30 > ; take(ann, 5)', '--observe', '< ann | _ >'];
    const page = await openPage([...run, '--guards', 'symbolic']);
    const [condition] = await textsOf(page.locator('#condition code'));
    expect(condition).toBe('•1 >= •2');
    expect(await cliOutput(await commandOf(page))).toContain(condition);
    await press(page, 'Concrete');
    expect(await textOf(row(page, 0).locator('.term'))).toContain('30');
    await expectSliceOf(page, [...run, '--guards', 'concrete']);
    await expectSliceOf(page, await commandOf(page));
  });

  test('of origins alone, which is no claim', async () => {
    const run = ['rewrite', LEDGER, BOOKS, '--observe', '< bob | ? >'];
    const page = await openPage(run, UNFOLDED);
    await press(page, 'Origins');
    expect(await textOf(page.locator('#origins h2'))).toBe('No claim');
    expect((await commandOf(page)).at(-1)).toBe('--origins');
    await expectSliceOf(page, [...run, '--origins']);
    const again = await openPage([...run, '--origins'], UNFOLDED);
    await expectSliceOf(again, [...run, '--origins']);
    await press(again, 'Backward');
    await expectSliceOf(again, run);
  });

  test('forward, and backward again', async () => {
    const run = ['rewrite', LEDGER, BOOKS];
    const page = await openPage(run, UNFOLDED);
    await press(page, 'Forward');
    await symbol(page, 0, '7').click();
    expect(await textsOf(row(page, 0).locator('.affected'))).toEqual(['7']);
    await expectSliceOf(page, [...run, '--forward', '--at', '2.2']);
    await expectSliceOf(page, await commandOf(page));
    await press(page, 'Backward');
    await expectSliceOf(page, [...run, '--at', '0:2.2']);
  });

  test('in a page that opens on a forward slice', async () => {
    const run = ['rewrite', LEDGER, BOOKS, '--forward', '--observe', '< bob | ? >', '--state', '1'];
    const page = await openPage(run, UNFOLDED);
    await expectSliceOf(page, run);
    await expectSliceOf(page, await commandOf(page));
  });
});
