// Why does a pattern of the user's match nothing? Most often it lacks a place for the rest of a multiset.
import { foldTerm, subterms } from '../../term/store.js';
import type { Theory } from '../../term/theory.js';
import { subsort, type Operator, type Sort, type Term } from '../../term/types.js';
import { nearerFirst, nearMatches, type Obstacle } from './near.js';
import { nearMatchText, termText } from './words.js';

/** A pattern may lack a variable at the top, and then another inside an object. */
const MOST_ROUNDS = 3;
const MOST_PLACES = 200;

/** The parts of the pattern beside which a multiset has further elements, each with that multiset's operator. */
function crowded(obstacles: readonly Obstacle[]): [Term, Operator][] {
  return obstacles.flatMap((obstacle): [Term, Operator][] => {
    if (obstacle.kind === 'missing') return crowded(obstacle.because ?? []);
    if (obstacle.kind !== 'surplus') return [];
    const { op } = obstacle.found;
    return op.assoc && op.comm ? [[obstacle.wanted, op]] : [];
  });
}

const widestSort = ({ ranks }: Operator): Sort =>
  ranks.map(({ range }) => range).reduce((wide, sort) => (subsort(wide, sort) ? sort : wide));

/**
 * The pattern with a variable for the rest of each multiset in which the states have more elements
 * than it takes: `jug(5, 4)` becomes `jug(5, 4) Rest1:Jugs`.
 */
export function widened(theory: Theory, pattern: Term, states: readonly Term[]): Term {
  const { store, signature } = theory;
  let [wide, added] = [pattern, 0];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const places = new Map(
      states.flatMap((state) =>
        crowded(nearMatches(theory, wide, state, false)[0]?.obstacles ?? []),
      ),
    );
    if (places.size === 0) break;
    wide = foldTerm<Term>(wide, new Map(), (part, args) => {
      const rebuilt = args.length > 0 ? store.make(part.op, args, part.count) : part;
      const op = places.get(part);
      if (!op) return rebuilt;
      const rest = signature.variable(`Rest${++added}`, widestSort(op));
      return store.make(op, [rebuilt, store.constant(rest)]);
    });
  }
  return wide;
}

/** What keeps the patterns of a criterion from matching anywhere in a state. */
export function nearMissText(theory: Theory, patterns: readonly Term[], state: Term): string {
  const parts = subterms(state);
  const [nearest] = patterns
    .flatMap((pattern) =>
      parts
        .filter(({ op }) => op === pattern.op)
        .slice(0, MOST_PLACES)
        .flatMap((part) =>
          nearMatches(theory, pattern, part, true)
            .slice(0, 1)
            .map((near) => ({ part, near })),
        ),
    )
    .sort((a, b) => nearerFirst(a.near, b.near));
  const obstacles = nearest?.near.obstacles ?? [];
  if (obstacles.length === 0 || obstacles.some(({ kind }) => kind === 'surplus'))
    return 'inside a term, a list or a set of attributes needs a _ for its other elements';
  const difference = nearMatchText(theory, { ...nearest.near, present: [] });
  return `in ${termText(nearest.part)}, ${difference.replace(/(?<![\w-])([?_])\d+\b/g, '$1')}`;
}
