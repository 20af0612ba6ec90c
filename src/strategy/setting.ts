import type { Statement, Theory } from '../term/theory.js';
import type { Substitution, Term } from '../term/types.js';
import type { Branch } from './branch.js';
import { Matches, reduced, type Answer, type Evidence, type Oracle, type Reach } from './oracle.js';
import type { Application, Definition, Matching } from './strategy.js';

/** A module's strategies, and the Maude that has it loaded. */
export interface Setting {
  readonly theory: Theory;
  readonly definitions: readonly Definition[];
  readonly oracle: Oracle;
}

const REACH: Readonly<Record<Matching['prefix'], Reach>> = {
  '': 'top',
  x: 'extension',
  a: 'anywhere',
};

export const matchesOf = (
  { theory, oracle }: Setting,
  strategy: Matching,
  { scope, term }: Branch,
): Matches => new Matches(theory, oracle, strategy, scope, term, REACH[strategy.prefix]);

/** The application, with the values of the strategy's variables in its substitution. */
export const instanceOf = (
  { store }: Theory,
  strategy: Application,
  scope: Substitution,
): Application => ({
  ...strategy,
  given: strategy.given.map(([variable, term]) => [variable, store.substitute(term, scope)]),
});

export const rewriteFragments = ({ condition }: Statement): number[] =>
  condition.flatMap(({ kind }, i) => (kind === 'rewrite' ? [i] : []));

/** The rules that an application may apply. */
export const rulesOf = ({ statements }: Theory, { label, strategies }: Application): Statement[] =>
  statements.filter(
    (rule) =>
      rule.kind === 'rule' &&
      (label === undefined
        ? rule.executable
        : rule.label === label && rewriteFragments(rule).length === strategies.length),
  );

/** The normal forms of a strategy's terms. */
export async function valuesOf(
  { theory, oracle }: Setting,
  terms: readonly Term[],
  scope: Substitution,
): Promise<{ values: Term[]; evidence: Evidence[] }> {
  const answers = await Promise.all(
    terms.map((term): Partial<Answer<Term>> | Promise<Answer<Term>> =>
      scope.has(term.op)
        ? { value: scope.get(term.op) }
        : reduced(oracle, theory.store.substitute(term, scope)),
    ),
  );
  return {
    values: answers.map(({ value }) => value as Term),
    evidence: answers.flatMap(({ evidence }) => evidence ?? []),
  };
}
