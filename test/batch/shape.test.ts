import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { shapeOf } from '../../src/batch/shape.js';
import { readSpecification } from '../../src/maude/session/specification.js';
import type { SequentTerms } from '../../src/slice/sequent.js';
import { open } from '../support/maude.js';

const GRAPHS = `
  fmod GRAPHS is
    sorts Point Special Graph .
    subsort Special < Point .
    op c : -> Point .
    op edge : Point Point -> Graph .
    op none : -> Graph .
    op and : Graph Graph -> Graph [assoc comm] .
  endfm`;

type Edge = readonly [number, number];

/** Shapes of sequents whose holes are the points of a graph: in a multiset, or in the condition. */
async function shapes() {
  const { terms } = await readSpecification(await open(GRAPHS));
  const none = terms.read('none');
  const base: SequentTerms = {
    ...{ from: none, via: [], to: none, condition: [] },
    ...{ witness: new Map(), equational: true, rules: [] },
  };
  const of = (fields: Partial<SequentTerms>): string => shapeOf('M', { ...base, ...fields });
  const edge = ([a, b]: Edge): string => `edge(V${a}:Point, V${b}:Point)`;
  return {
    text: (from: string, to = 'none') => of({ from: terms.read(from), to: terms.read(to) }),
    state: (edges: readonly Edge[]) =>
      of({ from: terms.read(`and(none, ${edges.map(edge).join(', ')})`) }),
    condition: (edges: readonly Edge[]) =>
      of({
        condition: edges.map((e) => ({ kind: 'equality', left: terms.read(edge(e)), right: none })),
      }),
  };
}

const permutations = (items: readonly number[]): number[][] =>
  items.length === 0
    ? [[]]
    : items.flatMap((item) =>
        permutations(items.filter((other) => other !== item)).map((rest) => [item, ...rest]),
      );

test('two sequents have one shape exactly when a renaming of holes makes them equal', async () => {
  const { state, condition } = await shapes();
  const renamings = permutations([0, 1, 2, 3, 4]);
  const canonical = (edges: readonly Edge[]): string =>
    renamings.map((to) => String(edges.map(([a, b]) => `${to[a]}${to[b]}`).sort())).sort()[0];
  const point = fc.integer({ min: 0, max: 4 });
  const graphs = fc.sample(fc.array(fc.tuple(point, point), { minLength: 1, maxLength: 6 }), {
    seed: 4,
    numRuns: 600,
  });
  const renamed = graphs.map((edges, i) =>
    edges.map((edge) => edge.map((p) => renamings[i % 120][p]) as unknown as Edge).reverse(),
  );
  const all = [...graphs, ...renamed];
  const classes = all.map(canonical);
  for (const shape of [state, condition]) {
    const found = all.map(shape);
    expect(found.map((x) => found.indexOf(x))).toEqual(classes.map((x) => classes.indexOf(x)));
  }
});

test('holes that all look alike at first are still told apart', async () => {
  const { state } = await shapes();
  const ring = (points: number[]): Edge[] =>
    points.map((point, i) => [point, points[(i + 1) % points.length]]);
  const hexagon = state(ring([0, 1, 2, 3, 4, 5]));
  expect(state(ring([3, 0, 5, 1, 4, 2]))).toBe(hexagon);
  expect(state([...ring([0, 1, 2]), ...ring([3, 4, 5])])).not.toBe(hexagon);
});

test('sorts, symbols and what the first and last states share all count', async () => {
  const { text } = await shapes();
  const found = [
    text('edge(A:Point, c)'),
    text('edge(A:Special, c)'),
    text('edge(c, A:Point)'),
    text('edge(A:Point, c)', 'edge(A:Point, c)'),
    text('edge(A:Point, c)', 'edge(B:Point, c)'),
  ];
  expect(new Set(found).size).toBe(found.length);
});

test('a term 100,000 deep and a multiset of 10,000 like elements have a shape', async () => {
  const { state } = await shapes();
  const loops = (first: number): Edge[] =>
    Array.from({ length: 10_000 }, (_, i) => [first + i, first + i]);
  expect(state(loops(0))).toBe(state(loops(5_000).reverse()));

  const { terms } = await readSpecification(
    await open('fmod DEEP is sort T . op f : T -> T . endfm'),
  );
  const deep = (hole: string, depth: number): string => {
    const term = terms.read(`${'f('.repeat(depth)}${hole}:T${')'.repeat(depth)}`);
    const rest = { via: [], condition: [], witness: new Map(), equational: true, rules: [] };
    return shapeOf('DEEP', { from: term, to: term, ...rest });
  };
  expect(deep('A', 100_000)).toBe(deep('B', 100_000));
  expect(deep('A', 100_000)).not.toBe(deep('A', 99_999));
});
