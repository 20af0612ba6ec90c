import { prefix } from '../../maude/driver/evaluate.js';
import type { Operator } from '../../term/types.js';
import { applied } from '../theories/lifting.js';
import { sentence } from '../theories/restate.js';
import type { Dialect } from './dialect.js';
import type { Shapes } from './shapes.js';

/**
 * Equations by which Maude tells what is true of every instance of a list or multiset of `op`.
 *
 * - `single(t)`: it is one element. `filled(t)`, `plural(t)`: it has at least one, at least two.
 * - `absent(e, t)`: no element of `t` is `e`. `missing(t, u)`: some element of `t` is absent from `u`.
 * - `disjoint(t, u)`: every element of `t` is absent from `u`. `distinct(t)`: none is repeated.
 * - `ends0(t, u)`, `ends1(t, u)`: their first, their last elements differ.
 */
export function listFacts(d: Dialect, shapes: Shapes, op: Operator): string[] {
  const { kind } = op;
  const [x, y] = ['X', 'Y'].map((word) => d.variable(word, kind));
  const halves = d.argumentsOf(op, 'Z');
  const whole = applied(op, halves);
  const identity = op.identity && prefix(op.identity);
  const symbol = d.name('op', op.id);
  const ask = (word: string, ...args: string[]): string => d.call(word + op.id, ...args);
  const holds = (answer: string): string => `${answer} = ${d.yes}`;
  const when = (answer: string, ...others: string[]): string =>
    sentence('eq', holds(answer), others.map(holds));
  /** Any one way to halve the list will do, so this never backtracks. */
  const halved = (answer: string, value: string): string =>
    sentence('eq', `${answer} = ${value}`, d.splits(op, halves));
  const each = (word: string, ...rest: string[]): string[] =>
    halves.map((z) => ask(word, z, ...rest));
  const lists = [symbol, ...(identity ? [d.call('top', identity)] : [])];

  const lines = [
    ...['single', 'filled', 'plural', 'distinct'].flatMap((w) => d.predicate(w + op.id, kind)),
    ...['absent', 'missing', 'disjoint'].flatMap((w) => d.predicate(w + op.id, kind, kind)),
    when(ask('single', x), ...lists.map((head) => d.call('clash', d.call('head', x), head))),
    halved(ask('filled', whole), d.some(each('filled'))),
    when(ask('filled', x), ask('single', x)),
    halved(ask('plural', whole), d.some([d.every(each('filled')), ...each('plural')])),
    ...(identity ? [when(ask('absent', x, identity))] : []),
    halved(ask('absent', x, whole), d.every(halves.map((z) => ask('absent', x, z)))),
    when(ask('absent', x, y), ask('single', y), d.call('apart', x, y)),
    halved(ask('missing', whole, y), d.some(each('missing', y))),
    when(ask('missing', x, y), ask('single', x), ask('absent', x, y)),
    halved(ask('disjoint', whole, y), d.every(each('disjoint', y))),
    when(ask('disjoint', x, y), ask('single', x), ask('absent', x, y)),
    halved(ask('distinct', whole), d.every([ask('disjoint', ...halves), ...each('distinct')])),
    when(ask('distinct', x), ask('single', x)),
  ];
  if (shapes.isInert(op) && identity)
    lines.push(sentence('eq', `${d.call('head', x)} = ${symbol}`, [holds(ask('plural', x))]));
  // Other equations could add or remove any element.
  if (!shapes.isInert(op) && !shapes.isSet(op)) return lines;
  const eitherWay = holds(d.some([ask('missing', x, y), ask('missing', y, x)]));
  const differences = [eitherWay];
  for (const end of op.comm ? [] : [0, 1]) {
    const word = `ends${end}-`;
    lines.push(
      ...d.predicate(word + op.id, kind, kind),
      halved(ask(word, whole, y), ask(word, halves[end], y)),
      halved(ask(word, x, whole), ask(word, x, halves[end])),
      when(ask(word, x, y), ask('single', x), ask('single', y), d.call('apart', x, y)),
    );
    differences.push(holds(ask(word, x, y)));
  }
  for (const side of [x, y]) {
    const isList = `${d.call('top', side)} = ${symbol}`;
    lines.push(...differences.map((how) => sentence('eq', d.holds('apart', x, y), [isList, how])));
  }
  return lines;
}
