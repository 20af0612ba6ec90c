import { expect, test } from '@jest/globals';
import { derive } from '../../../src/api/derive.js';
import { readSpecification } from '../../../src/maude/session/specification.js';
import { print } from '../../../src/term/print.js';
import { open } from '../../support/maude.js';

// Maude nests a written-out list an element at a time. Keeping each inner list took quadratic space.
test.each([
  ['LIST{Nat}', 'List{Nat}', (i: number) => `${i}`, ' ', 'head(l)', '0'],
  ['SET{Nat}', 'Set{Nat}', (i: number) => `${i}`, ', ', '7 in l', 'true'],
  ['MAP{Nat, Nat}', 'Map{Nat, Nat}', (i: number) => `${i} |-> ${2 * i}`, ', ', 'l[7]', '14'],
])('a written-out %s takes space in proportion to its length', async (...row) => {
  const [module, sort, element, separator, term, result] = row;
  const length = 1_000;
  const elements = Array.from({ length }, (_, i) => element(i)).join(separator);
  const text = `fmod L is pr ${module} . op l : -> ${sort} . eq l = ${elements} . endfm`;
  const spec = await readSpecification(await open(text));
  const { graph, written } = await derive(spec, { command: 'reduce', term });
  expect(print(graph.termOf(written))).toBe(result);
  const cells = graph.store.terms.reduce((sum, { args }) => sum + 1 + args.length, 0);
  expect(cells + graph.nodeCount).toBeLessThan(40 * length);
});
