import { print, type PrintOptions } from './print.js';
import { isOpen } from './syntax.js';
import type { Fragment, Statement } from './theory.js';
import type { Term } from './types.js';

/** One side of a fragment or statement, closed off where the keywords around it could be captured. */
function side(term: Term, options: PrintOptions): string {
  const text = print(term, options);
  return options.style && options.style !== 'readable' && isOpen(term) && !term.op.hook
    ? `(${text})`
    : text;
}

/** True for `t = true`, which Maude lets us write as `t`. */
export const isBooleanTest = (fragment: Fragment): boolean =>
  fragment.kind === 'equality' && fragment.right.op.hook === 'SystemTrue';

export function printFragment(fragment: Fragment, options: PrintOptions = {}): string {
  switch (fragment.kind) {
    case 'equality':
      if (isBooleanTest(fragment)) return side(fragment.left, options);
      return `${side(fragment.left, options)} = ${side(fragment.right, options)}`;
    case 'sort':
      return `${side(fragment.term, options)} : ${fragment.sort.name}`;
    case 'match':
      return `${side(fragment.pattern, options)} := ${side(fragment.term, options)}`;
    case 'rewrite':
      return `${side(fragment.term, options)} => ${side(fragment.pattern, options)}`;
  }
}

export function printCondition(condition: readonly Fragment[], options: PrintOptions = {}): string {
  return condition.map((fragment) => printFragment(fragment, options)).join(' /\\ ') || 'true';
}

const KEYWORDS = { equation: 'eq', rule: 'rl', membership: 'mb' } as const;

export function printStatement(statement: Statement, options: PrintOptions = {}): string {
  const { kind, label, left, right, sort, condition, owise } = statement;
  const relation = sort
    ? `: ${sort.name}`
    : `${kind === 'rule' ? '=>' : '='} ${side(right, options)}`;
  return [
    (condition.length > 0 ? 'c' : '') + KEYWORDS[kind],
    label && `[${label}] :`,
    side(left, options),
    relation,
    condition.length > 0 && `if ${printCondition(condition, options)}`,
    owise && '[owise]',
    '.',
  ]
    .filter(Boolean)
    .join(' ');
}
