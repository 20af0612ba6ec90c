import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { criteriaOf } from '../../src/api/criteria.js';
import { derive, needsModelChecker, openSpecification } from '../../src/api/derive.js';
import { finish } from '../../src/pausable.js';
import { readsAt } from '../../src/slice/criteria.js';
import { sequentText } from '../../src/slice/sequent.js';
import { Slice, type Criterion } from '../../src/slice/slice.js';
import { foldTree } from '../../src/slice/view.js';
import { isLeaf } from '../../src/term/numerals.js';
import { print } from '../../src/term/print.js';
import { Derivation } from '../../src/trace/derivation.js';
import { pack, unpack } from '../../src/trace/portable.js';
import type { Query } from '../../src/trace/query.js';
import { Cut } from '../../src/viewer/cut.js';
import { isVague, overlay, pathOf, spotAt, type Glyph, type Spot } from '../../src/viewer/spots.js';
import { brief } from '../../src/viewer/words.js';
import { afterTest } from '../support/maude.js';

const cases: any[] = JSON.parse(readFileSync('test/cases/cases.json', 'utf8'));

/** The symbols that can be clicked. */
function clickable(root: Spot): Spot[] {
  const spots = [root];
  for (const spot of spots) if (!isLeaf(spot)) spots.push(...spot.args);
  return spots;
}

describe('without a browser', () => {
  test.each(cases.map((one) => [one.name, one]))('%s', async (_, one) => {
    const query = { ...one, command: one.mode } as Query;
    const options = { module: one.module, modelChecker: needsModelChecker(query) };
    const spec = await openSpecification(`test/cases/${one.file}`, options);
    afterTest(() => spec.session.close());
    const original = await derive(spec, query);
    const given = await criteriaOf(spec, original, { observe: one.observe, at: one.at });
    const saved = JSON.parse(JSON.stringify(pack(original.recording, given)));
    const { recording, extra } = unpack<Criterion[]>(saved);
    const copy = new Derivation(recording);
    const cutOf = (criteria: Criterion[]): Cut =>
      finish(Cut.of(copy, { criteria, direction: 'backward', guards: 'symbolic', origins: false }));
    const expected = (criteria: Criterion[]) =>
      sequentText(new Slice(original, criteria, 'symbolic'));

    // The copy of the recording gives the same slice.
    const first = cutOf(extra);
    expect(sequentText(first.slice as Slice)).toEqual(expected(given));

    for (let state = 0; state <= Math.min(copy.lastState, 12); state++) {
      const root = first.wholeAt(state);
      // A state can be cut off after any symbol.
      const texts = Array.from({ length: 30 }, (_, symbols) => brief(root, symbols));
      for (const text of texts) expect(text === print(root) || text.includes('…')).toBe(true);
      // Every symbol that a slice shows is found in the full state, but for lists that collapsed.
      const sliced = first.slicedAt(state);
      if (sliced) {
        const lost: string[] = [];
        foldTree<Glyph, void>(overlay(sliced, root), (glyph) => {
          if (!glyph.spot && !isVague(glyph, undefined) && !glyph.op.assoc) lost.push(print(glyph));
        });
        expect({ state, lost }).toEqual({ state, lost: [] });
      }
      // Every symbol's position names that symbol, and gives the same slice in the copy.
      for (const spot of clickable(root)) {
        const position = { path: pathOf(spot), whole: true };
        const criteria: Criterion[] = [{ kind: 'position', position, state }];
        const { slice } = cutOf(criteria);
        const { graph } = slice.derivation;
        const reads = readsAt(graph, slice.derivation.rootOf(state), position)!;
        expect(print(graph.termOf(reads.at(-1)!.edge))).toBe(print(spot.term));
        expect(spotAt(root, position.path)?.term).toBe(spot.term);
        expect(sequentText(slice as Slice)).toEqual(expected(criteria));
      }
    }
  });
});
