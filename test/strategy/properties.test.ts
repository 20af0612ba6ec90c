import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { scriptClaim } from '../../src/proof/strategy/claim.js';
import { Concretizer } from '../../src/proof/testing/concretize.js';
import { Replay } from '../../src/proof/testing/replay.js';
import { sequentTerms } from '../../src/slice/sequent.js';
import { Slice } from '../../src/slice/slice.js';
import { Derivation } from '../../src/trace/derivation.js';
import { pack, unpack } from '../../src/trace/portable.js';
import { PLAYGROUND, sharedModule, statesOf, termIn } from './support.js';

/** PROPERTY_RUNS=500 searches further, and PROPERTY_SEED elsewhere. */
const settings = {
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 40),
  endOnFailure: true,
};
const timeout = 120_000 + 5_000 * settings.numRuns;
const CONCRETIZATIONS = 5;

/** A text with a random value in place of each gap. */
const text = (pieces: TemplateStringsArray, ...gaps: fc.Arbitrary<unknown>[]) =>
  fc.tuple(...gaps).map((values) => String.raw({ raw: pieces }, ...values));
const digit = fc.integer({ min: 0, max: 3 });
const cell = text`c(${digit})`;
const path = fc.array(fc.integer({ min: 1, max: 2 }), { maxLength: 2 });

/** Has Maude take the real run, and other terms that fit, through all the steps and through a slice. */
async function replay(spec, derivation: Derivation, place: number[]): Promise<void> {
  const everything = {
    kind: 'position',
    position: { path: [], whole: true },
    state: 'all',
  } as const;
  let term = termIn(derivation, derivation.lastState);
  const inside = place.filter((index) => !!term && !term.op.iter && (term = term.args[index - 1]));
  const part = { kind: 'position', position: { path: inside, whole: true } } as const;
  for (const criterion of [everything, part]) {
    const slice = new Slice(derivation, [criterion], 'symbolic');
    const sequent = sequentTerms(slice);
    const judge = new Replay(spec, spec.session, sequent, scriptClaim(slice, sequent));
    expect((await judge.run(sequent.witness, true)).kind).toBe('replayed');
    const others = new Concretizer(spec.theory, sequent.witness, [sequent.from]);
    for (const values of others.generate(CONCRETIZATIONS))
      expect((await judge.run(values, false)).kind).not.toBe('failed');
  }
  const { recording } = unpack(JSON.parse(JSON.stringify(pack(derivation.recording, null))));
  expect(statesOf(new Derivation(recording))).toEqual(statesOf(derivation));
}

describe('for random strategies', () => {
  const maude = sharedModule(PLAYGROUND, 'PLAYGROUND');
  const inner = fc.oneof(cell, cell, text`p(${cell}, ${cell})`, text`ice(${cell})`);
  const term = fc.oneof(
    text`p(${inner}, ${cell})`,
    text`bag(${inner} ${cell} ${cell})`,
    text`row(< ${cell} > & < ${cell} > & < ${cell} >)`,
  );
  const { strategy } = fc.letrec((tie) => {
    const any = text`(${tie('strategy')})`;
    const leaf = fc.oneof(
      fc.constantFrom(
        'inc',
        'inc',
        'dec',
        'swap',
        'join',
        'drop',
        'all',
        'top(swap)',
        'idle',
        'rise',
        'leftward',
        'rightward',
        'settle',
      ),
      text`set[K <- ${digit}]`,
      text`times(${digit})`,
      text`reach(${digit})`,
      text`aim(${digit} + ${digit})`,
      text`amatch c(N) s.t. N > ${digit}`,
      text`amatch ${cell} c(M)`,
      text`amatchrew X s.t. c(N) := X by X using set[K <- N + 1]`,
    );
    return {
      strategy: fc.oneof(
        { maxDepth: 3, depthSize: 'large' },
        leaf,
        text`${any} ; ${any}`,
        text`${any} ; ${any} ; ${any}`,
        text`${any} | ${any}`,
        text`${any} ${fc.constantFrom('*', '+', '!')}`,
        text`${fc.constantFrom('one', 'not', 'test', 'try')}(${any}) ; ${any}`,
        text`${any} ? ${any} : ${any}`,
        text`${any} or-else ${any}`,
        text`left{${any}} | pair{${any}, ${any}}`,
        text`amatchrew p(Y, Z) by Y using ${any}, Z using ${any}`,
        text`amatchrew ice(Y) by Y using ${any}`,
        text`amatchrew bag(Y B) by B using ${any}, Y using ${any}`,
        text`amatchrew Y Z by Y using ${any}`,
        text`amatchrew row(R & S) by S using ${any}`,
      ),
    };
  });
  const command = fc.constantFrom('srewrite', 'dsrewrite');

  test(
    "the trace ends in Maude's solution, and Maude replays its steps and its slices",
    async () => {
      let steps = 0;
      const wanted = fc.integer({ min: 1, max: 4 });
      const property = fc.asyncProperty(
        command,
        term,
        strategy,
        wanted,
        path,
        async (command, term, strategy, wanted, place) => {
          const { kind } = maude.spec.theory.signature.sort('Item');
          const solutions = await maude.results(
            `${command} [${wanted}] ${term} using ${strategy} .`,
            kind,
          );
          fc.pre(solutions.length > 0);
          const derivation = await maude.derive({
            command,
            term,
            strategy,
            solution: solutions.length,
          });
          expect(termIn(derivation, derivation.lastState) === solutions.at(-1)).toBe(true);
          await replay(maude.spec, derivation, place);
          steps += derivation.lastState;
        },
      );
      await fc.assert(property, settings);
      expect(steps).toBeGreaterThan(settings.numRuns / 2);
    },
    timeout,
  );
});

describe('for random fair runs', () => {
  const maude = sharedModule(PLAYGROUND, 'FAIR');
  const name = text`o(${fc.integer({ min: 0, max: 2 })})`;
  const { term } = fc.letrec((tie) => {
    const any = tie('term');
    const mail = fc.array(fc.oneof(text`put(${name}, ${digit})`, fc.constant('tick')), {
      maxLength: 5,
    });
    return {
      term: fc.oneof(
        { maxDepth: 2, depthSize: 'large' },
        cell,
        text`p(${any}, ${any})`,
        text`q(${any}, q(${cell}, ${any}))`,
        text`r(${any}, r(${cell}, ${any}))`,
        text`${fc.constantFrom('ice', 'later')}(${any})`,
        text`box(< o(0) : Cell | has: ${any} > < o(1) : Cell | has: ${cell} > ${mail.map((all) => all.join(' '))})`,
      ),
    };
  });

  test(
    "the trace has Maude's steps and result, and Maude replays it and its slices",
    async () => {
      const bounds = fc.tuple(fc.integer({ min: 1, max: 14 }), fc.integer({ min: 1, max: 3 }));
      const property = fc.asyncProperty(term, bounds, path, async (term, [steps, gas], place) => {
        const { kind } = maude.spec.theory.signature.sort('Item');
        const [result] = await maude.results(`frewrite [${steps}, ${gas}] ${term} .`, kind);
        const derivation = await maude.derive({ command: 'frewrite', term, steps, gas });
        expect(termIn(derivation, derivation.lastState) === result).toBe(true);
        await replay(maude.spec, derivation, place);
      });
      await fc.assert(property, settings);
    },
    timeout,
  );
});
