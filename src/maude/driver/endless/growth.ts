import { isLeaf, isNumeral, numeralText } from '../../../term/numerals.js';
import type { Operator, Term } from '../../../term/types.js';

/** How many states along the path are compared, and how many of the things that grow are named. */
const SAMPLES = 4;
const MOST_NAMED = 3;

const nameOf = ({ name }: Operator): string =>
  name.replace(/`(?=[()[\]{},])/g, '').replaceAll('`', ' ');

/** The sizes in a state, each by what a user would call it. */
function measures(state: Term): Map<string, number> {
  const sizes = new Map<string, number>();
  const most = (what: string, size: number): unknown =>
    sizes.set(what, Math.max(size, sizes.get(what) ?? 0));
  const stack: [Term, string][] = [[state, 'the state']];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [term, place] = next;
    const { op, args, count } = term;
    if (isNumeral(term)) most(`the number in ${place}`, Math.abs(parseFloat(numeralText(term))));
    else if (op.hook === 'FloatSymbol') most(`the number in ${place}`, Math.abs(Number(op.name)));
    else if (op.hook === 'StringSymbol')
      most(`the length of the string in ${place}`, op.name.length - 2);
    else if (op.assoc) most(`the number of elements in ${place}`, args.length);
    else if (op.role === 'symbol' && !op.zero) {
      const what = `the number of ${nameOf(op)}`;
      sizes.set(what, (sizes.get(what) ?? 0) + Number(count));
    }
    if (isLeaf(term)) continue;
    const within = (i: number): string =>
      op.assoc ? place : args.length === 1 ? nameOf(op) : `argument ${i + 1} of ${nameOf(op)}`;
    args.forEach((arg, i) => stack.push([arg, within(i)]));
  }
  return sizes;
}

/** What is bounded has mostly reached its bound a third of the way along. */
const keepsGrowing = (sizes: readonly number[]): boolean =>
  sizes[SAMPLES - 1] > sizes[1] && sizes.every((size, i) => i === 0 || size >= sizes[i - 1]);

/** What grows all along a path, with its sizes: `the number of msg: 0, 4, 9, 13`. */
export function growthAlong(states: readonly Term[]): string[] {
  if (states.length < SAMPLES) return [];
  const samples = Array.from({ length: SAMPLES }, (_, i) =>
    measures(states[Math.round((i * (states.length - 1)) / (SAMPLES - 1))]),
  );
  return [...samples[SAMPLES - 1].keys()]
    .map((what) => ({ what, sizes: samples.map((sample) => sample.get(what) ?? 0) }))
    .filter(({ sizes }) => keepsGrowing(sizes))
    .sort((a, b) => b.sizes[SAMPLES - 1] - a.sizes[SAMPLES - 1])
    .slice(0, MOST_NAMED)
    .map(({ what, sizes }) => `${what}: ${sizes.join(', ')}`);
}
