import { prefix } from '../../maude/driver/evaluate.js';
import { subterms, variablesOf } from '../../term/store.js';
import { termsOf, type Statement } from '../../term/theory.js';
import {
  isFrozen,
  isKind,
  sortOfVariable,
  type Operator,
  type Term,
  type Tree,
} from '../../term/types.js';
import { node, notation } from './lifting.js';
import { sortFor, termsOfStatement } from './names.js';
import { call, NONEXEC, sentence } from './restate.js';
import type { RuleOperator, Vocabulary } from './vocabulary.js';

/** Definition 2.3: the variables that occur in a frozen place. A sort test counts as one. */
export function frozenVariables(...terms: readonly Term[]): Set<Operator> {
  const frozen = subterms(...terms).flatMap(({ op, args }) =>
    args.filter((_, i) => isFrozen(op, i) || op.hook === 'SortTestSymbol'),
  );
  return new Set(variablesOf(...frozen));
}

/** For each variable, one that ranges over proofs: of `family`, or idle if it is frozen. */
function proofVariables(
  words: Vocabulary,
  { left, right }: Statement,
  variables: readonly Operator[],
  family: string,
): Map<Operator, Tree> {
  const frozen = frozenVariables(left, right);
  return new Map(
    variables.map((variable, i) => {
      const sort = sortFor(frozen.has(variable) ? words.sorts.idle : family, variable.kind);
      return [variable, node(notation(`${words.letters[2]}-${i + 1}:${sort}`))];
    }),
  );
}

/** Item 4 of Definition 3.3. An `owise` equation is no sentence of the logic, and is not lifted. */
export function liftedEquation(words: Vocabulary, equation: Statement): string[] {
  if (equation.kind !== 'equation' || equation.owise) return [];
  const variables = variablesOf(...termsOfStatement(equation));
  if (variables.length === 0) return [];
  const proofs = proofVariables(words, equation, variables, words.sorts.oneStep);
  const lift = (term: Term): string => prefix(words.lift(term, proofs));
  const atBothEnds = (proof: string, sort: string): string[] =>
    [words.source, words.target].map((end) => `${end}(${proof}) : ${sort}`);
  const conditions = [
    ...[...proofs].flatMap(([variable, proof]) => {
      const sort = sortOfVariable(variable);
      return isKind(sort) ? [] : atBothEnds(prefix(proof), sort.name);
    }),
    ...equation.condition.flatMap((fragment) =>
      fragment.kind === 'sort'
        ? atBothEnds(lift(fragment.term), fragment.sort.name)
        : termsOf(fragment).map(lift).join(' = '),
    ),
  ];
  return [sentence('eq', `${lift(equation.left)} = ${lift(equation.right)}`, conditions, NONEXEC)];
}

/** The paper's Δ: the rule's condition, in which `premises` prove the rewrite fragments. */
function delta(
  words: Vocabulary,
  rule: Statement,
  premises: readonly string[],
  text: (term: Term) => string,
): string[] {
  let next = 0;
  return rule.condition.flatMap((fragment) => {
    if (fragment.kind === 'sort') return `${text(fragment.term)} : ${fragment.sort.name}`;
    const [from, to] = termsOf(fragment).map(text);
    if (fragment.kind !== 'rewrite') return `${from} = ${to}`;
    const premise = premises[next++];
    return [`${words.source}(${premise}) = ${from}`, `${words.target}(${premise}) = ${to}`];
  });
}

/** Item 5 of Definition 3.3. */
export function ruleLaws(
  words: Vocabulary,
  rule: Statement,
  { op, variables }: RuleOperator,
): string[] {
  const { sorts, letters } = words;
  const { kind } = rule.left.op;
  const rewrites = rule.condition.flatMap((f) => (f.kind === 'rewrite' ? [f] : []));
  const premiseSorts = rewrites.map(({ term }) => sortFor(sorts.any, term.op.kind));
  const premises = premiseSorts.map((sort, i) => `${letters[1]}-${i + 1}:${sort}`);
  const basic = call(op.name, [...variables.map(({ name }) => name), ...premises]);
  const domain = [...variables.map((variable) => variable.kind.name), ...premiseSorts];
  // The values are those of a match, and one from a lazy place must stay as it is.
  const strategy = [...premises.map((_, i) => variables.length + i + 1), 0].join(' ');
  const idle = (term: Term): string => prefix(words.stay(term));
  const range = `[${sortFor(sorts.any, kind)}]`;
  const holds = delta(words, rule, premises, prefix);
  const lines = [
    `op ${op.name} : ${[...domain, '->', range].join(' ')}${variables.length ? ` [strat (${strategy})]` : ''} .`,
    sentence('mb', `${basic} : ${sortFor(sorts.oneStep, kind)}`, holds),
  ];
  // Matching at sort Rw1 stands for Δ, which the membership has already checked.
  const step = `${letters[0]}:${sortFor(sorts.oneStep, kind)}`;
  lines.push(
    sentence('eq', `${words.first}(${step}) = ${idle(rule.left)}`, [`${basic} := ${step}`]),
    sentence('eq', `${words.last}(${step}) = ${idle(rule.right)}`, [`${basic} := ${step}`]),
  );
  if (variables.length === 0) return lines;

  const then = (a: string, b: string): string => `_${words.then}_(${a}, ${b})`;
  const lift = (term: Term, proofs: ReadonlyMap<Operator, Tree>): string =>
    prefix(words.lift(term, proofs));
  const at = (end: string, proofs: ReadonlyMap<Operator, Tree>): string[] =>
    [...proofs.values()].map((proof) => `${end}(${prefix(proof)})`);
  // Nested replacement, which the decomposition law reduces to a basic step.
  const nested = proofVariables(words, rule, variables, sorts.any);
  const nestedDomain = [...variables.map((v) => sortFor(sorts.any, v.kind)), ...premiseSorts];
  const decomposed = then(basic, lift(rule.right, nested));
  lines.push(
    `op ${op.name} : ${nestedDomain.join(' ')} -> ${range} .`,
    sentence(
      'eq',
      `${call(op.name, [...[...nested.values()].map(prefix), ...premises])} = ${decomposed}`,
      [...at(words.source, nested).map((start, i) => `${variables[i].name} := ${start}`), ...holds],
    ),
  );

  // The exchange law; `moved` names the targets of the inner steps.
  const inner = proofVariables(words, rule, variables, sorts.oneStep);
  const { store, signature } = words.theory;
  const moved = new Map(
    variables.map((v, i) => [
      v,
      store.constant(signature.variable(`${letters[0]}-${i + 1}`, sortOfVariable(v))),
    ]),
  );
  const later = premiseSorts.map((sort, i) => `${letters[1]}-${premises.length + i + 1}:${sort}`);
  const values = [...moved.values()].map(prefix);
  const exchanged = then(lift(rule.left, inner), call(op.name, [...values, ...later]));
  lines.push(
    sentence(
      'eq',
      `${then(basic, lift(rule.right, inner))} = ${exchanged}`,
      [
        ...at(words.source, inner).map((start, i) => `${start} = ${variables[i].name}`),
        ...at(words.target, inner).map((end, i) => `${end} = ${values[i]}`),
        ...holds,
        ...delta(words, rule, later, (term) => prefix(store.substitute(term, moved))),
        ...rewrites.map(
          ({ term, pattern }, i) =>
            `${then(premises[i], lift(pattern, inner))} = ${then(lift(term, inner), later[i])}`,
        ),
      ],
      NONEXEC,
    ),
  );
  return lines;
}
