import { fileURLToPath } from 'node:url';
import { describe, expect, test } from '@jest/globals';
import { derive } from '../../../src/api/derive.js';
import { counterexamplePath } from '../../../src/maude/driver/find-path.js';
import { isAtLeast } from '../../../src/maude/process/health.js';
import { parseTerm, readSpecification } from '../../../src/maude/session/specification.js';
import { print } from '../../../src/term/print.js';
import { open } from '../../support/maude.js';
import { failureOf, specOf, statesOf } from './models.js';

const FILE = fileURLToPath(new URL('shortest.maude', import.meta.url));

async function check(module: string, term: string, formula: string, shortest: boolean) {
  const spec = await specOf(module, FILE);
  const { recording } = await derive(spec, { command: 'check', term, formula, shortest });
  if (recording.course.kind !== 'path') throw new Error('a check gives a path');
  const { path } = recording.course;
  return { run: statesOf(path).join('').replace(/\D+/g, ' ').trim(), ending: path.ending };
}

describe('--shortest', () => {
  test.each([
    ['[] ~ at(11)', '0 1 6 7 11'],
    ['[] ~ at(12) /\\ [] (at(6) -> at(7))', '0 1 6'],
    ['[] (at(3) -> [] ~ at(11))', '0 1 2 3 4 5 6 7 11'],
    ['[] (at(12) -> O at(0))', '0 1 6 7 11 12 6'],
    ['~ at(11) U at(20)', '0 1 6 7 11'],
  ])('finds the nearest failure of %s', async (formula, run) => {
    expect(await check('TRACK', '< 0 >', formula, true)).toEqual({ run, ending: undefined });
    expect((await check('TRACK', '< 0 >', formula, false)).run.length).toBeGreaterThan(run.length);
  });

  test.each([
    ['<> at(20)', '0 1 6 7 11 12 6', 2],
    ['<> [] ~ at(9)', '0 1 6 7 8 9 10 11 12 6', 2],
    ['[] (at(4) -> <> at(0))', '0 1 2 3 4 5 6 7 11 12 6', 6],
  ])('takes the short cuts on which %s still fails', async (formula, run, to) => {
    expect(await check('TRACK', '< 0 >', formula, true)).toEqual({
      run,
      ending: { kind: 'loop', to },
    });
  });

  test.each(['<> lit(5)', '<> [] ~ lit(2)', '[] (lit(1) -> <> lit(5))', '<> O [] ~ lit(2)'])(
    'leaves out steps that %s fails without, though the loop then has other states',
    async (formula) => {
      expect(await check('IDLING', '< 0, 0 >', formula, true)).toEqual({
        run: '0 0 0 1 0 2 0 0',
        ending: { kind: 'loop', to: 0 },
      });
    },
  );

  test('shortens the way to a deadlock', async () => {
    expect(await check('SLIDE', '< 9 >', '<> up', true)).toEqual({
      run: '9 8 1 0',
      ending: { kind: 'deadlock' },
    });
  });

  test('refutes an invariant among infinitely many states', async () => {
    expect((await check('OPEN-END', '< 0, 0 >', '[] level', true)).run).toBe('0 0 0 1 0 2');
  });

  test('has nothing to slice if the invariant holds', async () => {
    const { message } = await failureOf(check('TRACK', '< 0 >', '[] ~ at(20)', true));
    expect(message).toMatch(/^the property holds/);
  });
});

test('A f is checked as f, and the witness of E f is a counterexample to ~ f', async () => {
  if (!isAtLeast((await specOf('TRACK', FILE)).session.version, '3.5')) return;
  const spec = await readSpecification(
    await open(`load ${FILE}\nmod PLUS is including TRACK . including MODEL-CHECKER+ . endm`),
  );
  const start = await parseTerm(spec, '< 0 >', 'the term');
  const refuted = async (text: string): Promise<string[]> => {
    const { formula, path } = await counterexamplePath(spec, start, text, true);
    return [print(formula), ...statesOf(path).slice(-1)];
  };
  expect(await refuted('A ([] ~ at(6))')).toEqual(['[] ~ at(6)', '< 6 >']);
  expect(await refuted('E (<> at(7))')).toEqual(['~ <> at(7)', '< 7 >']);
  expect(await refuted('E <> at(7)')).toEqual(['~ <> at(7)', '< 7 >']);
  expect((await refuted('~ (E (<> at(11)))'))[1]).toBe('< 11 >');
  expect(await failureOf(refuted('E (<> at(20))'))).toMatchObject({
    code: 'nothing-to-slice',
    message: 'no run is a witness of E (<> at(20))',
  });
  const text =
    "witness({< 0 >, 'walk} {< 1 >, 'jump}, {< 6 >, 'walk} {< 7 >, 'jump} {< 11 >, 'walk} {< 12 >, 'return})";
  const { recording } = await derive(spec, {
    command: 'trace',
    saved: '-',
    text,
    formula: 'E (<> at(7))',
  });
  expect(recording.goal).toMatchObject({ violation: { lastState: 3 } });
});
