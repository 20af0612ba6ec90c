import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { derive } from '../../../src/api/derive.js';
import { prefix } from '../../../src/maude/driver/evaluate.js';
import { openSession } from '../../../src/maude/session/session.js';
import { failureOf } from '../../../src/proof/failure.js';
import { proveSequent } from '../../../src/proof/prove.js';
import { failingRun } from '../../../src/proof/testing/judge-failure.js';
import { testClaim } from '../../../src/proof/testing/test-sequent.js';
import { programText } from '../../../src/report/program-text.js';
import { observeGoal } from '../../../src/slice/goal.js';
import { sequentTerms, sequentText } from '../../../src/slice/sequent.js';
import { Slice } from '../../../src/slice/slice.js';
import { settings, timeout, withModule } from './support.js';
import { systems } from './systems.js';

/** With only the statements of the program slice, the real start must still have a run that fails. */
async function expectProgramFails(spec, slice, { failure, via, to, rules }) {
  const file = join(dirname(spec.session.file), 'slice.maude');
  writeFileSync(file, programText(spec.session, slice));
  const strategy = failingRun(spec.theory, failure, rules.length > 0 ? [...via, to] : []);
  const start = prefix(slice.derivation.recording.start);
  const session = await openSession(file);
  const answer = session.maude.ask(`dsrewrite [1] ${start} using ${strategy} .`);
  expect(await answer.finally(() => session.close())).toMatch(/^Solution 1/m);
}

/**
 * Has the model checker judge the terms that fit the slice of each counterexample, and of each
 * simulation that fails its formula. `sabotage` may take from what the slice is asked to keep.
 */
const everyTermFails = (seen, sabotage?) =>
  fc.asyncProperty(systems, ({ text, checks }) =>
    withModule(text, async (spec) => {
      for (const [i, check] of checks.entries()) {
        const query =
          i > 0 ? { command: 'check', shortest: i > 2 } : { command: 'rewrite', steps: 8 };
        const derivation = await derive(spec, { ...query, ...check }).catch((error) => {
          // Only the model checker may say that there is nothing to slice in a check.
          if (i > 0 ? !/^the property holds/.test(error.message) : error.exitCode !== 1)
            throw error;
        });
        if (!derivation) continue;
        const { violation } = derivation.recording.goal;
        if (sabotage && !sabotage(observeGoal(derivation), violation)) continue;
        const slice = new Slice(derivation, [{ kind: 'goal' }], 'symbolic');
        const claim = { ...sequentTerms(slice), failure: await failureOf(spec, slice) };
        try {
          seen.checked += (await testClaim(spec, claim, { trials: 20 })).modelChecked;
          if (!sabotage) expect(claim.failure.follows).toBe(true);
          if (!sabotage) await expectProgramFails(spec, slice, claim);
        } catch (error) {
          const context = JSON.stringify({ ...query, ...check, ...sequentText(slice) }, null, 1);
          error.message += `\n${error.excerpt}\n${context}`;
          // Only the testing may be fooled by a slice that is wrong.
          if (sabotage && claim.failure.follows)
            expect(await proveSequent(spec, claim)).toMatchObject({ proved: false });
          throw error;
        }
        seen.endings.add(violation.forever?.kind ?? 'finite');
      }
    }),
  );

const nothingSeen = () => ({ checked: 0, endings: new Set() });

test(
  'every term that fits the slice of a failure fails the formula',
  async () => {
    const seen = nothingSeen();
    await fc.assert(everyTermFails(seen), settings);
    expect(seen.checked).toBeGreaterThan(20 * settings.numRuns);
    expect([...seen.endings].sort()).toEqual(['deadlock', 'finite', 'loop']);
  },
  timeout,
);

const forget = (observations, unwanted) =>
  observations.splice(0, Infinity, ...observations.filter((one) => !unwanted(one)));

test.each([
  [
    'the loop',
    (all, { forever }) => forever?.kind === 'loop' && forget(all, (o) => o.steps || o.indirect),
  ],
  [
    'why the loop closes',
    (all, { forever }) => forever?.kind === 'loop' && forget(all, (o) => o.indirect),
  ],
  [
    'why the deadlock is one',
    (all, { forever }) => forever?.kind === 'deadlock' && forget(all, (o) => o.indirect),
  ],
  [
    'the steps that O counts',
    (all, { forever, steps }) => !forever && steps.length > 0 && forget(all, (o) => o.steps),
  ],
])(
  'a slice without %s fails the property',
  async (_, sabotage) => {
    const { errorInstance } = await fc.check(everyTermFails(nothingSeen(), sabotage), {
      seed: 1,
      numRuns: 60,
      endOnFailure: true,
    });
    expect(errorInstance?.message).toContain('fits the slice, but the formula holds of it');
  },
  timeout,
);
