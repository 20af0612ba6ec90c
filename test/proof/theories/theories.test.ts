import { describe, expect, test } from '@jest/globals';
import { proofTheory } from '../../../src/proof/theories/proof-theory.js';
import { reachTheory } from '../../../src/proof/theories/reach-theory.js';
import { FILES, specOf, type Model } from '../runs.js';

const THEORIES = { REACH: reachTheory, PROOF: proofTheory };

/** Loads the theory after the model's file, and gives Maude's answer to a command in it. */
async function askIn(
  theory: keyof typeof THEORIES,
  module: Model,
  command: string,
): Promise<string> {
  const spec = await specOf(module);
  const text = await THEORIES[theory](spec);
  return spec.session.maude.ask(`${text}${command}\nselect ${module} .`);
}

async function reduced(
  theory: keyof typeof THEORIES,
  module: Model,
  term: string,
): Promise<{ sort: string; text: string }> {
  const answer = await askIn(theory, module, `reduce ${term} .`);
  expect(answer).not.toContain('Warning');
  const [, sort, text] = /^result (\S+): (.*)$/m.exec(answer) ?? [];
  return { sort, text };
}

describe.each(['REACH', 'PROOF'] as const)('%s', (theory) => {
  test.each(Object.keys(FILES) as Model[])(
    'of %s is a functional module that loads without warnings',
    async (module) => {
      expect(await THEORIES[theory](await specOf(module))).toContain(
        `\nfmod ${theory}-${module} is\n`,
      );
      const answer = await askIn(theory, module, 'show summary .');
      expect(answer).not.toContain('Warning');
      expect(answer).toMatch(/rules: 0/);
    },
  );

  test('leaves later modules their Booleans', async () => {
    expect(
      await askIn(theory, 'WORKSHOP', 'fmod LATER is endfm\nreduce true and false .'),
    ).toContain('result Bool: false');
  });
});

describe('Reach(R), on the net of Example 3.1', () => {
  const [saw, join, dry] = [
    '(log & log --> plank)',
    '(plank & nail --> crate)',
    '(log & plank --> log)',
  ];
  const idle = (marking: string): string => `(${marking} --> ${marking})`;
  const start = 'log & log & plank & nail';
  const [fifth, eighth] = [`(${dry} & ${idle('log & nail')})`, `(${saw} & ${idle('nail')})`];

  test.each([
    [dry, 'Ar1', 'log & plank', 'log'],
    [idle('log & nail'), 'Ar0', 'log & nail', 'log & nail'],
    [fifth, 'Ar1', start, 'log & log & nail'],
    [saw, 'Ar1', 'log & log', 'plank'],
    [idle('nail'), 'Ar0', 'nail', 'nail'],
    [eighth, 'Ar1', 'log & log & nail', 'plank & nail'],
    [`${fifth} ; ${eighth}`, 'Ar', start, 'plank & nail'],
    [join, 'Ar1', 'plank & nail', 'crate'],
    [`${fifth} ; ${eighth} ; ${join}`, 'Ar', start, 'crate'],
    [`${join} & ${idle('log & log')}`, 'Ar1', start, 'log & log & crate'],
    [`${saw} & ${idle('plank & nail')}`, 'Ar1', start, 'plank & plank & nail'],
    [`${saw} & ${join}`, 'Ar', start, 'plank & crate'],
  ])('%s has sort %s, from %s to %s', async (arrow, sort, from, to) => {
    expect((await reduced('REACH', 'WORKSHOP', arrow)).sort).toBe(`${sort}<Marking>`);
    const ends = `source(${arrow}) == (${from}) and target(${arrow}) == (${to})`;
    expect((await reduced('REACH', 'WORKSHOP', ends)).text).toBe('true');
  });

  test('the non-example is only a pair, and steps that do not meet are not even that', async () => {
    expect((await reduced('REACH', 'WORKSHOP', `${start} --> log`)).sort).toBe('Pair<Marking>');
    expect((await reduced('REACH', 'WORKSHOP', `${saw} ; ${dry}`)).sort).toBe('[Pair<Marking>]');
  });

  test('a rule gives arrows only where its condition holds', async () => {
    const take = (amount: number): string => `(< ann | 3 > ; take(ann, ${amount})) --> < ann | 1 >`;
    expect((await reduced('REACH', 'LEDGER', take(2))).sort).toBe('Ar1<Books>');
    expect((await reduced('REACH', 'LEDGER', take(4))).sort).toBe('Pair<Books>');
  });
});

describe('Proof(R)', () => {
  test('a frozen operator takes idle proofs only', async () => {
    expect((await reduced('PROOF', 'WORKSHOP', 'tokens(saw & idle(nail))')).sort).toBe('[Rw<Nat>]');
    expect(
      (await reduced('PROOF', 'WORKSHOP', 'target(tokens(idle(log) & idle(nail)))')).text,
    ).toBe('2');
  });

  test('idle proofs are identities', async () => {
    expect(await reduced('PROOF', 'WORKSHOP', 'idle(log & log) ; saw ; idle(plank)')).toEqual({
      sort: 'Rw1<Marking>',
      text: 'saw',
    });
  });

  test('a nested replacement decomposes', async () => {
    expect((await reduced('PROOF', 'PLACES', 'open(ab)')).text).toBe('_;_(open(a), opened(ab))');
    expect((await reduced('PROOF', 'PLACES', "target(copy'(ab))")).text).toBe('__(b, b)');
  });
});
