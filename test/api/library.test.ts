import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import * as library from '../../src/index.js';
import { cliOutput, ROOT } from '../support/cli.js';

const FILE = join(ROOT, 'test/cases/ledger.maude');
const TERM = '< ann | 30 > ; take(ann, 5) ; < bob | 7 > ; put(bob, 2)';
const observe = '< ann | ? >';

let trace: library.Trace;

beforeAll(async () => {
  trace = await library.run(FILE, { command: 'rewrite', term: TERM });
});
afterAll(() => trace.close());

test('the package exports three values', () => {
  expect(Object.keys(library).sort()).toEqual(['SliceError', 'run', 'why']);
});

test.each(['backward', 'forward'])(
  'a %s slice gives what the command prints',
  async (direction) => {
    const forward = direction === 'forward';
    const slice = await (forward ? trace.forward({ observe }) : trace.slice({ observe }));
    const args = ['rewrite', FILE, TERM, '--observe', observe, ...(forward ? ['--forward'] : [])];
    const printed = (format: string): Promise<string> => cliOutput([...args, '--format', format]);
    expect(slice.text({ values: true })).toBe(await printed('text'));
    if (!forward) expect(slice.text()).toBe(await cliOutput([...args, '--guards', 'symbolic']));
    expect(slice.dot()).toBe(await printed('dot'));
    expect(slice.report()).toEqual(JSON.parse(await printed('json')));
    expect(await slice.html()).toMatch(/^<!doctype html>/);
  },
);

test('a bad option is a SliceError, after which the trace still works', async () => {
  await expect(trace.forward({})).rejects.toMatchObject({ code: 'bad-input' });
  await expect(trace.forward({ observe, state: 9 })).rejects.toThrow('there is no state 9');
  await expect(trace.slice({ observe: 'no such' })).rejects.toBeInstanceOf(library.SliceError);
  expect((await trace.slice({ observe })).keptSteps).toEqual([2]);
});

test('positions and known patterns can be sliced after Maude has ended', async () => {
  const closed = await library.run(FILE, { command: 'rewrite', term: TERM });
  const before = (await closed.slice({ observe })).text();
  await closed.close();
  expect((await closed.slice({ observe })).text()).toBe(before);
  expect((await closed.forward({ at: '*' })).keptSteps).toEqual([1, 2]);
  await expect(closed.slice({ observe: '< bob | ? >' })).rejects.toBeInstanceOf(library.SliceError);
});
