import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { derive } from '../../../src/api/derive.js';
import { driverOf } from '../../../src/maude/driver/choose.js';
import { parseTerm } from '../../../src/maude/session/specification.js';
import { ruleRunOf } from '../../../src/proof/terms/read-run.js';
import { sameComputation } from '../../../src/proof/terms/same.js';
import { print } from '../../../src/term/print.js';
import { settings, timeout, withModule } from './support.js';

// Every step uses up a token of its own, and wrappers only carry what is in them. So all orders of
// the same steps are one computation, whatever the equations merge on the way.
const MODULE = `mod TOKENS is
  protecting NAT .
  sort Soup .
  op mt : -> Soup [ctor] .  op __ : Soup Soup -> Soup [ctor assoc comm id: mt] .
  ops coins cheque seed tree : Nat -> Soup [ctor] .  ops home bank tip paid : Soup -> Soup [ctor] .
  vars N M : Nat .  var S : Soup .
  eq coins(N) coins(M) = coins(N + M) .
  rl [cash] : cheque(N) => coins(N) .
  rl [grow] : seed(N) => tree(N + 1) .
  rl [move] : home(S) => bank(S) .
  rl [pay] : tip(S) => paid(S coins(1)) .
endm`;

const token = fc.constantFrom(
  'cheque(2)',
  'cheque(2)',
  'seed(1)',
  'coins(1) cheque(3)',
  'coins(1)',
);
const wrapped = fc
  .tuple(fc.constantFrom('home', 'home', 'tip'), token)
  .map(([wrapper, inside]) => `${wrapper}(${inside})`);
const start = fc
  .tuple(wrapped, fc.array(fc.oneof(token, wrapped), { maxLength: 1 }))
  .map((parts) => parts.flat().join(' '));
const choices = fc.array(fc.noBias(fc.nat(99)), { minLength: 6, maxLength: 6 });

/** A run to the end, by these choices among the successors. */
async function walk(spec, text: string, picks: number[]) {
  const states = [(await parseTerm(spec, text, 'the term')).term];
  [states[0]] = await driverOf(spec).reduce(states);
  for (const pick of picks) {
    const next = await driverOf(spec).successors(states.at(-1));
    if (next.length > 0) states.push(next[pick % next.length]);
  }
  const lines = states.map((state, i) => `state ${i}, Soup: ${print(state)}\n`);
  const saved = lines.join('===[ rl T => U . ]===>\n');
  return ruleRunOf(await derive(spec, { command: 'trace', saved: 'path', text: saved }));
}

test(
  'same answers alike both ways, and never calls two orders of independent steps different',
  () =>
    withModule(MODULE, async (spec) => {
      const answers = new Set();
      const property = fc.asyncProperty(start, choices, choices, async (text, ...picks) => {
        const [a, b] = [await walk(spec, text, picks[0]), await walk(spec, text, picks[1])];
        const answer = await sameComputation(spec, a, b);
        expect(await sameComputation(spec, b, a)).toEqual(answer);
        expect(answer.kind).not.toBe('different');
        answers.add(answer.kind);
      });
      await fc.assert(property, { ...settings, numRuns: 5 * settings.numRuns });
      expect(answers).toContain('same');
    }),
  timeout,
);
