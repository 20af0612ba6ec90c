import { staticSort } from '../../term/lists.js';
import { bareName, print } from '../../term/print.js';
import { isBooleanTest, printFragment } from '../../term/print-statement.js';
import { termsOf, type Fragment, type Statement, type Theory } from '../../term/theory.js';
import {
  isKind,
  isObject,
  sortOfVariable,
  type Operator,
  type Sort,
  type Substitution,
  type Term,
} from '../../term/types.js';
import type { Reason } from './answers.js';
import type { FailedFragment } from './attempts.js';
import { nearMatches, type NearMatch, type Obstacle } from './near.js';
import { shortened, sizeOf } from './shorten.js';
import { stuckCalls } from './stuck.js';

/** In characters other than white space: a term, one of several, and the value of a variable. */
const [TERM, PART, VALUE] = [72, 44, 24];
/** In characters: all the values of variables that are not the point. */
const OTHER_VALUES = 32;

/** True for the variable that Maude puts in the place of a class, to stand for its subclasses too. */
const isClass = (variable: Operator): boolean =>
  [...sortOfVariable(variable).supersorts].some(
    (sort) => sort.name === 'Cid' && sort !== sortOfVariable(variable),
  );

const BARE = {
  variable: (op: Operator): string =>
    isClass(op) ? sortOfVariable(op).name : isAttributes(op) ? '…' : bareName(op),
};

export const termText = (term: Term, room = TERM): string => print(shortened(term, room), BARE);
export const fragmentText = (fragment: Fragment): string => printFragment(fragment, BARE);

/** True for a term that a sentence can hold beside others. */
export const isShort = (term: Term): boolean => sizeOf(term) <= PART;

/** A statement's term with its short values in it. The other variables keep their names. */
function instanceText({ store }: Theory, term: Term, values: Substitution, room = TERM): string {
  const short = new Map([...values].filter(([, value]) => sizeOf(value) <= VALUE));
  return termText(store.substitute(term, short), room);
}

export const placeOf = ({ label, source }: Statement): Pick<Reason, 'label' | 'file' | 'line'> => ({
  ...(label !== undefined && { label }),
  ...(source && { file: source.file, line: source.line }),
});

export const listed = (items: readonly string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

/** `an NzInt`, `a Nat`. */
export function aSort(sort: Sort): string {
  if (isKind(sort)) return `a term of no sort, only the kind ${sort.name}`;
  return `${/^([AEIO]|Nz|[FHLMNRSX][A-Z])/.test(sort.name) ? 'an' : 'a'} ${sort.name}`;
}

/** ` with C = 75, S = 1`: the short values, those of `first` before the others. */
export function withValues(substitution: Substitution, first: readonly Operator[] = []): string {
  let room = first.length > 2 ? 0 : OTHER_VALUES;
  const values = [...substitution]
    .filter(
      ([variable, value]) =>
        first.includes(variable) ||
        !(value.op.assoc || isAttributes(variable) || isClass(variable)),
    )
    .sort(
      ([a], [b]) =>
        Number(first.includes(b)) - Number(first.includes(a)) || a.name.localeCompare(b.name),
    )
    .filter(([, value]) => sizeOf(value) <= VALUE)
    .map(([variable, value]) => ({ variable, text: `${bareName(variable)} = ${print(value)}` }))
    .filter(({ variable, text }) => first.includes(variable) || (room -= text.length + 2) >= 0);
  return values.length > 0 ? ` with ${values.map(({ text }) => text).join(', ')}` : '';
}

/** The attributes that an object's pattern leaves alone. */
const isAttributes = (variable: Operator): boolean =>
  sortOfVariable(variable).name === 'AttributeSet';

function obstacleText(
  theory: Theory,
  obstacle: Obstacle,
  substitution: Substitution,
  afterThere = false,
): string {
  const instance = (term: Term): string => instanceText(theory, term, substitution);
  switch (obstacle.kind) {
    case 'sort': {
      const { variable, found, sort = staticSort(found) } = obstacle;
      const sorts = `${aSort(sort)}, not ${aSort(sortOfVariable(variable))}`;
      if (isClass(variable))
        return `the class is ${termText(found)}, not ${sortOfVariable(variable).name}`;
      return `${bareName(variable)} would be ${termText(found)}, which is ${sorts}`;
    }
    case 'repeated':
      return `${bareName(obstacle.variable)} would be both ${termText(obstacle.first)} and ${termText(obstacle.found)}`;
    case 'symbol':
      return `it needs ${instance(obstacle.wanted)} where there is ${termText(obstacle.found, PART)}`;
    case 'surplus':
      return `${termText(obstacle.found)} has more elements than ${termText(obstacle.wanted)} takes`;
    case 'missing':
      return `${instanceText(theory, obstacle.wanted, substitution, obstacle.nearest ? PART : TERM)} is not${afterThere ? '' : ' there'}${nearestText(theory, obstacle, substitution)}`;
  }
}

function nearestText(
  theory: Theory,
  { wanted, nearest, because }: Obstacle & { kind: 'missing' },
  substitution: Substitution,
): string {
  if (!nearest || !because) return '';
  // Two short terms show their difference at a glance, unless it is one of sorts.
  const plain = isShort(wanted) && isShort(nearest) && because[0].kind !== 'sort';
  if (plain || because.length > 1) return ` (the nearest is ${termText(nearest)})`;
  const [difference] = because;
  if (difference.kind === 'missing' && difference.nearest)
    return ` (${termText(nearest, VALUE)} has ${termText(difference.nearest, PART)})`;
  return ` (in ${termText(nearest, PART)}, ${obstacleText(theory, difference, substitution)})`;
}

/** What matched, and what did not. */
export function nearMatchText(
  theory: Theory,
  { present, obstacles, substitution }: NearMatch,
): string {
  const named = present.length > 0 && obstacles.every(({ kind }) => kind !== 'surplus');
  const there = tally(present, (term) => termText(term, PART));
  const lacking = tally(obstacles, (obstacle) => {
    // With several things missing, the likeness of each is beside the point, unless it is the same thing.
    const brief =
      obstacle.kind === 'missing' &&
      obstacles.length > 1 &&
      !isAltered(theory, obstacle, substitution);
    return obstacleText(
      theory,
      brief ? { kind: 'missing', wanted: obstacle.wanted } : obstacle,
      substitution,
      named,
    );
  });
  const texts = lacking.map(({ item, text, count }) => {
    if (item.kind !== 'missing') return text;
    const wanted = theory.store.substitute(item.wanted, substitution);
    const needed = count + present.filter((term) => term === wanted).length;
    return needed > 1 ? `it needs ${times(termText(wanted, PART), needed)}` : text;
  });
  if (!named) return listed(texts);
  const found = listed(there.map(({ text, count }) => times(text, count)));
  return `${found} ${present.length > 1 ? 'are' : 'is'} there, but ${listed(texts)}`;
}

/** The items that read differently, each with how many read as it does. */
function tally<T>(
  items: readonly T[],
  textOf: (item: T) => string,
): { item: T; text: string; count: number }[] {
  const found = new Map<string, { item: T; text: string; count: number }>();
  for (const item of items) {
    const text = textOf(item);
    found.set(text, { item, text, count: (found.get(text)?.count ?? 0) + 1 });
  }
  return [...found.values()];
}

const times = (text: string, count: number): string => (count > 1 ? `${text} × ${count}` : text);

/** True if the missing object is there, by its name, with other attributes. */
const isAltered = (
  { store }: Theory,
  { wanted, nearest }: Obstacle & { kind: 'missing' },
  substitution: Substitution,
): boolean =>
  !!nearest &&
  isObject(wanted.op) &&
  store.substitute(wanted.args[0], substitution) === nearest.args[0];

/** How a fragment failed: `C > 75 is 75 > 75, which is false`. */
export function failureText(
  theory: Theory,
  { fragment, instances, values, sort }: FailedFragment,
  substitution: Substitution,
): string {
  const [value, other] = [values[0], values[1] ?? values[0]].map((term) => termText(term));
  const [term] = termsOf(fragment);
  const [written, instance] = [termText(term), instanceText(theory, term, substitution)];
  const is = (text: string): string =>
    written === text ? `${text} ` : `${written} is ${text}, which `;
  const test = isBooleanTest(fragment);
  if (test && values[0].op.hook === 'SystemFalse') return `${is(instance)}is false`;
  const stuck = stuckCalls(theory, values[0]);
  if (stuck.includes(values[0]) && fragment.kind !== 'rewrite') return `${is(instance)}is stuck`;
  if (test) return `${is(instance)}is stuck${values[0] === instances[0] ? '' : ` at ${value}`}`;
  switch (fragment.kind) {
    case 'equality':
      return `in ${fragmentText(fragment)}, ${value} is not ${other}`;
    case 'sort':
      return `${is(value)}is ${aSort(sort)}, not ${aSort(fragment.sort)}`;
    case 'rewrite':
      return `${is(value)}never rewrites to ${other}`;
    case 'match': {
      const [near] = nearMatches(theory, instances[1], values[0], false);
      const detail = near?.obstacles.some(
        (obstacle) => !('wanted' in obstacle) || obstacle.wanted !== instances[1],
      );
      return `${is(value)}does not match ${other}${detail ? `: ${nearMatchText(theory, near)}` : ''}`;
    }
  }
}
