import { staticSort } from '../../term/lists.js';
import { bareName, print } from '../../term/print.js';
import { printFragment } from '../../term/print-statement.js';
import type { Fragment, Theory } from '../../term/theory.js';
import {
  isKind,
  sortOfVariable,
  type Operator,
  type Sort,
  type Substitution,
  type Term,
} from '../../term/types.js';
import type { NearMatch, Obstacle } from './near.js';

const LONGEST_TERM = 120;
const LONGEST_VALUE = 40;
const MOST_VALUES = 6;
const BARE = { variable: bareName };

const shortened = (text: string): string =>
  text.length <= LONGEST_TERM ? text : `${text.slice(0, LONGEST_TERM - 30)} … ${text.slice(-25)}`;

export const termText = (term: Term): string => shortened(print(term, BARE));
export const fragmentText = (fragment: Fragment): string =>
  shortened(printFragment(fragment, BARE));

export const listed = (items: readonly string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

/** `an NzInt`, `a Nat`. */
export function aSort(sort: Sort): string {
  if (isKind(sort)) return `a term of no sort, only the kind ${sort.name}`;
  return `${/^([AEIO]|Nz|[FHLMNRSX][A-Z])/.test(sort.name) ? 'an' : 'a'} ${sort.name}`;
}

/** ` with C = 75, S = 1`: the short values, those of `first` before the others. */
export function withValues(substitution: Substitution, first: readonly Operator[] = []): string {
  const values = [...substitution]
    .filter(
      ([variable, value]) =>
        first.includes(variable) || !(value.op.assoc || isEmptyRest(variable, value)),
    )
    .sort(
      ([a], [b]) =>
        Number(first.includes(b)) - Number(first.includes(a)) || a.name.localeCompare(b.name),
    )
    .map(([variable, value]) => [bareName(variable), print(value)])
    .filter(([, value]) => value.length <= LONGEST_VALUE)
    .slice(0, MOST_VALUES);
  return values.length > 0 ? ` with ${values.map((pair) => pair.join(' = ')).join(', ')}` : '';
}

/** The attributes that an object's pattern leaves alone, when there are none. */
const isEmptyRest = (variable: Operator, { op }: Term): boolean =>
  sortOfVariable(variable).name === 'AttributeSet' && op.domain.length === 0;

function obstacleText(
  theory: Theory,
  obstacle: Obstacle,
  substitution: Substitution,
  afterThere = false,
): string {
  const instance = (term: Term): string => termText(theory.store.substitute(term, substitution));
  switch (obstacle.kind) {
    case 'sort': {
      const { variable, found } = obstacle;
      const sorts = `${aSort(staticSort(found))}, not ${aSort(sortOfVariable(variable))}`;
      return `${bareName(variable)} would be ${termText(found)}, which is ${sorts}`;
    }
    case 'repeated':
      return `${bareName(obstacle.variable)} would be both ${termText(obstacle.first)} and ${termText(obstacle.found)}`;
    case 'symbol':
      return `it needs ${instance(obstacle.wanted)} where there is ${termText(obstacle.found)}`;
    case 'surplus':
      return `${termText(obstacle.found)} has more elements than ${termText(obstacle.wanted)} takes`;
    case 'missing':
      return `${instance(obstacle.wanted)} is not${afterThere ? '' : ' there'}${nearestText(theory, obstacle, substitution)}`;
  }
}

function nearestText(
  theory: Theory,
  { nearest, because }: Obstacle & { kind: 'missing' },
  substitution: Substitution,
): string {
  if (!nearest || !because) return '';
  const sort =
    because.length === 1 &&
    because[0].kind === 'sort' &&
    obstacleText(theory, because[0], substitution);
  return sort ? ` (in ${termText(nearest)}, ${sort})` : ` (the nearest is ${termText(nearest)})`;
}

/** What matched, and what did not. */
export function nearMatchText(
  theory: Theory,
  { present, obstacles, substitution }: NearMatch,
): string {
  const named = present.length > 0 && obstacles.every(({ kind }) => kind !== 'surplus');
  const texts = obstacles.map((obstacle) => {
    // With several things missing, the likeness of each is beside the point.
    const brief = obstacle.kind === 'missing' && obstacles.length > 1;
    return obstacleText(
      theory,
      brief ? { kind: 'missing', wanted: obstacle.wanted } : obstacle,
      substitution,
      named,
    );
  });
  if (!named) return listed(texts);
  return `${listed(present.map(termText))} ${present.length > 1 ? 'are' : 'is'} there, but ${listed(texts)}`;
}
