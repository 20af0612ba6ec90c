import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { print } from '../../../../src/term/print.js';
import { forEachRun, replayAll, runPrograms } from '../../../slice/properties/checks.js';
import { theories } from '../../../slice/properties/theories.js';

const settings = {
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 10),
  endOnFailure: true,
};
const timeout = 120_000 + 5_000 * settings.numRuns;

/** Below 1 every function is closed. At 1 those that cost one step are open. */
const heavyTheories = fc
  .tuple(theories, fc.constantFrom(0.01, 0.01, 1))
  .map(([theory, budget]) => ({ ...theory, limits: { budget } }));

test(
  'with a budget that closes most calls, Maude replays every slice',
  async () => {
    let tried = 0;
    const replays = async (theory) => void (tried += await replayAll(theory));
    await fc.assert(fc.asyncProperty(heavyTheories, replays), settings);
    expect(tried).toBeGreaterThan(20 * settings.numRuns);
  },
  timeout,
);

test(
  'with such a budget, every program slice gives the observed data',
  () => fc.assert(fc.asyncProperty(heavyTheories, runPrograms), settings),
  timeout,
);

test(
  'closing calls changes no state of a run of rules',
  async () => {
    let closed = 0;
    const statesOf = async (theory) => {
      const runs = [];
      await forEachRun(theory, ({ derivation }) => {
        const { graph, lastState, equational } = derivation;
        closed += graph.steps.filter(({ kind }) => kind === 'closed').length;
        const shape = (state) => print(graph.termOf(derivation.rootOf(state)));
        runs.push(Array.from({ length: equational ? 1 : lastState + 1 }, (_, i) => shape(i)));
      });
      return runs;
    };
    const agree = async (theory) =>
      expect(await statesOf(theory)).toEqual(await statesOf({ ...theory, limits: {} }));
    await fc.assert(fc.asyncProperty(heavyTheories, agree), settings);
    expect(closed).toBeGreaterThan(settings.numRuns);
  },
  timeout,
);
