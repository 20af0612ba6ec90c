import { afterAll, expect, test } from '@jest/globals';
import { run } from '../../src/api/trace.js';
import { cliFailure, cliOutput } from '../support/cli.js';

const VEND = 'test/why/explain/vend.maude';
const term = 'coin coin coin coin credit(0)';
const traced = run(VEND, { command: 'rewrite', term });
afterAll(async () => (await traced).close());

test('a range observes each of its states that the criterion fits', async () => {
  const { criteria, steps } = (
    await (await traced).slice({ observe: 'credit(?)', state: '1-3' })
  ).report();
  expect(criteria).toEqual([{ observe: 'credit(?)', state: '1-3' }]);
  expect(steps).toMatchObject({ kept: 3, lastObserved: 3 });
  expect((await (await traced).slice({ observe: 'credit(50)', state: '1-3' })).keptSteps).toEqual([
    1, 2,
  ]);
  await expect((await traced).slice({ observe: 'credit(0)', state: '1-3' })).rejects.toThrow(
    'nothing in states 1-3',
  );
  await expect((await traced).slice({ state: '1-9' })).rejects.toThrow('there is no state 9');
});

test('--state may be repeated', async () => {
  const flags = ['--observe', 'credit(?)', '--state', '0', '--state', '2-3', '--format', 'json'];
  const { criteria } = JSON.parse(await cliOutput(['rewrite', VEND, term, ...flags]));
  expect(criteria.map(({ state }: { state: unknown }) => state)).toEqual([0, '2-3']);
  expect(await cliFailure(2, ['rewrite', VEND, term, '--state', '3-2'])).toContain(
    'a range such as 4-8',
  );
});

test('failure is the state in which the formula has failed', async () => {
  const trace = await run('test/why/explain/tanks.maude', {
    command: 'check',
    term: 'init',
    formula: '[] safe',
  });
  const slice = await trace
    .slice({ observe: 'tank(3, _, ?)', state: 'failure' })
    .finally(trace.close);
  expect(slice.sequent.to).toMatch(/tank\(3, [^,]+, 6\)/);
  await expect((await traced).slice({ state: 'failure' })).rejects.toThrow(
    'the run has no formula',
  );
});
