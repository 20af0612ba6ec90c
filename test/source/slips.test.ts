import { expect, test } from '@jest/globals';
import { loadProgram, type Unit } from '../../src/source/loader.js';
import { slipBehind } from '../../src/source/slips.js';

const TEXT = `fmod M is
  eq a =
    b --- no stop

  op c : -> S .
  eq d =
    sort(e) .
endfm`;

test.each([
  [5, 'bad token op', 3],
  [5, "didn't expect token op", 3],
  [5, 'bad token c', undefined],
  [6, 'bad token eq', undefined],
  [7, 'bad token e', undefined],
])('a warning on line %i, %j, is put down to the stop of line %s', async (line, warning, cause) => {
  const { parts } = await loadProgram('m.maude', { read: async () => Buffer.from(TEXT) });
  expect(slipBehind(parts[0] as Unit, line, warning)?.location?.line).toBe(cause);
});
