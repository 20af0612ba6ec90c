import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from '@jest/globals';
import { resultsOf } from '../../src/maude/driver/evaluate.js';
import { openSession } from '../../src/maude/session/session.js';

const file = fileURLToPath(new URL('webmail-model.maude', import.meta.url));
const session = await openSession(file, { limits: { seconds: Infinity } });
afterAll(() => session.close());

test('the model loads without a warning, and its checks are all reductions', () => {
  expect(session.warnings).toEqual([]);
  expect(new Set(session.commands.map(({ keyword }) => keyword))).toEqual(new Set(['reduce']));
});

test.each(session.commands.map(({ text }) => text.replace(/\s+/g, ' ')))('%s', async (term) => {
  const answer = await session.maude.ask(`reduce ${term} .`);
  expect(resultsOf(answer)).toEqual([expect.stringMatching(/^(true|\(true\)\.Bool)$/)]);
});
