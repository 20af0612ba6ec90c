import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { openSession } from '../../src/maude/session/session.js';
import { pathOf, withTrace } from './support.js';

const casesIn = (folder, name) =>
  JSON.parse(readFileSync(pathOf(`${folder}/${name}`), 'utf8')).map((each) => ({
    ...each,
    path: `${folder}/${each.file}`,
  }));
const cases = [
  ...casesIn('test/cases', 'cases.json'),
  ...casesIn('test/cases/tight', 'slices.json'),
];

/** Asks Maude whether a term fits the first state of a slice, and meets its condition. */
async function fits(session, { from, condition }, term, mode) {
  const guards = condition === 'true' ? [] : [condition];
  const [pattern, fragments] =
    mode === 'reduce' ? [from, guards] : [term, [`(${from}) := (${term})`, ...guards]];
  const suchThat = fragments.length > 0 ? ` such that ${fragments.join(' /\\ ')}` : '';
  const answer = await session.maude.ask(`match [1] (${pattern}) <=? (${term})${suchThat} .`);
  expect(answer).not.toContain('Warning');
  return /^(Matcher|Solution) 1/m.test(answer);
}

test.each(cases)(
  '$name',
  async ({ path, mode, term, pattern, observe, flags, shows = [], covers, excludes }) => {
    const sequent = await withTrace(path, { command: mode, term, pattern }, {}, async (trace) => {
      const slice = await trace.slice({ observe, guards: flags?.[1] });
      await slice.verify();
      return slice.sequent;
    });
    expect(sequent.from.split(/[\s(),[\]{}]+/)).toEqual(expect.arrayContaining(shows));
    const session = await openSession(pathOf(path));
    try {
      const terms = [term, ...covers, ...excludes];
      const verdicts = await Promise.all(terms.map((other) => fits(session, sequent, other, mode)));
      expect(terms.filter((_, i) => verdicts[i])).toEqual([term, ...covers]);
    } finally {
      await session.close();
    }
  },
);

test('a guard on a computed value defines it', async () => {
  const query = { command: 'rewrite', term: '< ann | 30 > ; take(ann, 5) ; take(ann, 6)' };
  const slice = await withTrace('test/cases/ledger.maude', query, {}, (trace) =>
    trace.slice({ observe: '< ann | _ >' }),
  );
  expect(slice.sequent).toEqual({
    from: '< ann | V1:Nat > ; take(ann, V2:Nat) ; take(ann, V3:Nat)',
    via: [expect.stringContaining('< ann | V4:Nat >')],
    to: '< ann | V5:Nat >',
    condition: 'V1:Nat >= V2:Nat /\\ V4:Nat := V1:Nat - V2:Nat /\\ V4:Nat >= V3:Nat',
    witness: { 'V1:Nat': '30', 'V2:Nat': '5', 'V3:Nat': '6' },
  });
  expect(slice.size).toEqual({
    original: 60,
    sliced: 57,
    condition: 18,
    reduction: expect.closeTo(0.05),
  });
});
