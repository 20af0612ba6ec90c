import { printCondition } from '../term/print-statement.js';
import { bareName, print, type PrintOptions } from '../term/print.js';
import { isOpen } from '../term/syntax.js';
import type { Fragment } from '../term/theory.js';
import type { Operator, Substitution, Term, Tree } from '../term/types.js';
import type { Conditional, Strategy } from './strategy.js';

/** How the parts of a strategy are written. */
interface Notation {
  term(term: Term): string;
  variable(variable: Operator): string;
  condition(condition: readonly Fragment[]): string;
  /** A strategy beside an infix operator or a keyword. */
  operand(strategy: Strategy): string;
  /** A strategy in the parentheses of `one`, `not` or `test`. */
  argument(strategy: Strategy): string;
}

const termText = (term: Term): string => `(${print(term, { style: 'prefix' })})`;

const FOR_MAUDE: Notation = {
  term: termText,
  variable: ({ name }) => name,
  condition: (condition) => printCondition(condition, { style: 'prefix' }),
  operand: (strategy) => strategyText(strategy),
  // A strategy called `one` or `test` could take a term in parentheses for its argument.
  argument: (strategy) => `idle ; ${strategyText(strategy)}`,
};

/** The strategy for Maude to read, in parentheses. */
export const strategyText = (strategy: Strategy): string => `(${written(strategy, FOR_MAUDE)})`;

/** The text of a strategy, made to run with these values for its variables. */
export function boundText(
  text: string,
  subject: Term,
  values: Iterable<readonly [Operator, Term]>,
): string {
  const bindings = Array.from(values, ([{ name }, value]) => `${name} := ${termText(value)}`);
  if (bindings.length === 0) return text;
  const whole = `MAUDE-SLICE-SUBJECT:${subject.op.kind.name}`;
  return `(matchrew ${whole} such that ${bindings.join(' /\\ ')} by ${whole} using ${text})`;
}

/** In symbols. A larger value is easier to read by its variable's name. */
const SMALL_VALUE = 8;

function isSmall(value: Tree): boolean {
  const parts = [value];
  for (const { args } of parts) {
    if (parts.length + args.length > SMALL_VALUE) return false;
    parts.push(...args);
  }
  return true;
}

/** Prints each variable as its value if that is small, and else by its name. */
export const withValues = (values: Substitution): PrintOptions => ({
  variable(variable) {
    const value = values.get(variable);
    if (!value || !isSmall(value)) return bareName(variable);
    return isOpen(value) ? `(${print(value)})` : print(value);
  },
});

const isTry = ({ success, failure }: Conditional): boolean =>
  success.kind === 'idle' && failure.kind === 'idle';

const isInfix = (strategy: Strategy): boolean =>
  strategy.kind === 'conditional' ? !isTry(strategy) : [';', '|', 'match'].includes(strategy.kind);

/** The strategy for a person to read, with the small values of its variables. */
export function readableText(root: Strategy, values: Substitution): string {
  const options = withValues(values);
  const text = (strategy: Strategy): string => {
    if (strategy.kind !== 'conditional' || strategy.success.kind !== 'idle')
      return written(strategy, notation);
    return isTry(strategy)
      ? `try(${text(strategy.test)})`
      : `${notation.operand(strategy.test)} or-else ${notation.operand(strategy.failure)}`;
  };
  const notation: Notation = {
    term: (term) => print(term, options),
    variable: bareName,
    condition: (condition) => printCondition(condition, options),
    operand: (strategy) => (isInfix(strategy) ? `(${text(strategy)})` : text(strategy)),
    argument: text,
  };
  return root.kind === 'match' ? text(root) : notation.operand(root);
}

function written(strategy: Strategy, notation: Notation): string {
  const { term, variable, operand } = notation;
  switch (strategy.kind) {
    case 'idle':
    case 'fail':
      return strategy.kind;
    case ';':
    case '|':
      return strategy.parts.map(operand).join(` ${strategy.kind} `);
    case '*':
    case '+':
    case '!':
      return `${operand(strategy.body)} ${strategy.kind}`;
    case 'one':
    case 'not':
    case 'test':
      return `${strategy.kind}(${notation.argument(strategy.body)})`;
    case 'conditional':
      return `${operand(strategy.test)} ? ${operand(strategy.success)} : ${operand(strategy.failure)}`;
    case 'call':
      // Without parentheses, Maude could take it for a rule's label.
      return strategy.args.length > 0 || notation === FOR_MAUDE
        ? `${strategy.name}(${strategy.args.map(term).join(', ')})`
        : strategy.name;
    case 'application': {
      const { label = 'all', top, given, strategies } = strategy;
      const values = given.map(([name, value]) => `${variable(name)} <- ${term(value)}`).join(', ');
      const inner = strategies.map(operand).join(', ');
      const text = `${label}${values && `[${values}]`}${inner && `{${inner}}`}`;
      return top ? `top(${text})` : text;
    }
    case 'match': {
      const { prefix, pattern, condition, parts } = strategy;
      const guard = condition.length > 0 ? ` s.t. ${notation.condition(condition)}` : '';
      const using = parts.map(
        (part) => `${variable(part.variable)} using ${operand(part.strategy)}`,
      );
      return parts.length > 0
        ? `${prefix}matchrew ${term(pattern)}${guard} by ${using.join(', ')}`
        : `${prefix}match ${term(pattern)}${guard}`;
    }
  }
}
