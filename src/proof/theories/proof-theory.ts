import { prefix } from '../../maude/driver/evaluate.js';
import type { Specification } from '../../maude/session/specification.js';
import type { Operator, Sort } from '../../term/types.js';
import { applied, unfrozenPlaces } from './lifting.js';
import { sortFor } from './names.js';
import { liftedEquation, ruleLaws } from './proof-laws.js';
import { equationalPart, moduleText, NONEXEC, sentence } from './restate.js';
import { vocabularyOf, type Vocabulary } from './vocabulary.js';

export const proofModuleName = ({ theory }: Specification): string => `PROOF-${theory.name}`;

/**
 * Definition 3.3: Proof(R), as the functional module `PROOF-M` for a module `M`. Maude cannot make a
 * kind a sort, so a term is embedded in its proofs as `idle(t)`, of sort `Rw0`.
 */
export async function proofTheory(spec: Specification): Promise<string> {
  const { signature, statements } = spec.theory;
  const words = vocabularyOf(spec.theory);
  return moduleText(spec.session, 'fmod', proofModuleName(spec), [
    ...(await equationalPart(spec)),
    '*** For each kind: a category, whose objects are its terms and whose arrows are proofs.',
    ...signature.kinds.flatMap((kind) => category(words, kind)),
    '*** Each operator is a functor in the places that are not frozen.',
    ...[...words.lifting.operators].flatMap(([op, lifted]) => functor(words, op, lifted)),
    '*** The equations hold of one-step proofs too.',
    ...statements.flatMap((statement) => liftedEquation(words, statement)),
    '*** Each rule is an operator, with the decomposition and exchange laws.',
    ...[...words.rules].flatMap(([rule, operator]) => ruleLaws(words, rule, operator)),
  ]);
}

/** Items 1 and 2. */
function category(words: Vocabulary, kind: Sort): string[] {
  const { source, target, first, last, state, letters } = words;
  const [idle, oneStep, any] = Object.values(words.sorts).map((family) => sortFor(family, kind));
  const [x, y, z] = letters.map((letter) => `${letter}:${any}`);
  const term = `${letters[0]}:${kind.name}`;
  const still = `${letters[2]}:${idle}`;
  const then = (a: string, b: string): string => `_${words.then}_(${a}, ${b})`;
  const meet = (a: string, b: string): string => `${target}(${a}) = ${source}(${b})`;
  return [
    `sorts ${idle} ${oneStep} ${any} .`,
    `subsorts ${idle} ${oneStep} < ${any} .`,
    // Lazy, so that a source or target is reduced once and whole, as Maude reduces a state.
    `op ${words.idle.name} : ${kind.name} -> ${idle} [strat (0)] .`,
    `op _${words.then}_ : [${any}] [${any}] -> [${any}] [prec 95 gather (E e)] .`,
    `ops ${source} ${target} : ${any} -> ${kind.name} .`,
    `ops ${first} ${last} : [${any}] -> [${any}] .`,
    `op ${state} : ${idle} -> ${kind.name} .`,
    sentence('eq', `${state}(${words.idle.name}(${term})) = ${term}`),
    sentence('eq', `${source}(${x}) = ${state}(${first}(${x}))`),
    sentence('eq', `${target}(${x}) = ${state}(${last}(${x}))`),
    sentence('eq', `${first}(${still}) = ${still}`),
    sentence('eq', `${last}(${still}) = ${still}`),
    sentence('mb', `${then(x, y)} : ${any}`, [meet(x, y)]),
    // A composite has a sort only if its parts meet, so that is not computed again.
    sentence('eq', `${first}(${z}) = ${first}(${x})`, [`${then(x, y)} := ${z}`]),
    sentence('eq', `${last}(${z}) = ${last}(${y})`, [`${then(x, y)} := ${z}`]),
    sentence('eq', `${then(still, y)} = ${y}`, [meet(still, y)]),
    sentence('eq', `${then(x, still)} = ${x}`, [meet(x, still)]),
    sentence(
      'eq',
      `${then(x, then(y, z))} = ${then(then(x, y), z)}`,
      [meet(x, y), meet(y, z)],
      NONEXEC,
    ),
  ];
}

/** Item 3, and item 4 for the axioms that the lifted operator does not carry as attributes. */
function functor(words: Vocabulary, op: Operator, lifted: Operator): string[] {
  const { sorts, letters } = words;
  const idle = (text: string): string => `${words.idle.name}(${text})`;
  const moving = unfrozenPlaces(op);
  const terms = op.domain.map((kind, i) => `${letters[0]}-${i + 1}:${kind.name}`);
  const [xs, ys] = [letters[0], letters[1]].map((letter) =>
    op.domain.map((kind, i) =>
      moving.includes(i)
        ? `${letter}-${i + 1}:${sortFor(sorts.any, kind)}`
        : `${letters[2]}-${i + 1}:${sortFor(sorts.idle, kind)}`,
    ),
  );
  const f = (...args: string[]): string => applied(lifted, args);
  const lines = [
    ...words.lifting.declarations(op, lifted),
    sentence('eq', `${f(...terms.map(idle))} = ${idle(applied(op, terms))}`),
  ];
  if (moving.length === 0) return lines;
  for (const end of [words.first, words.last]) {
    lines.push(sentence('eq', `${end}(${f(...xs)}) = ${f(...xs.map((x) => `${end}(${x})`))}`));
  }
  const then = (a: string, b: string): string => `_${words.then}_(${a}, ${b})`;
  const composites = xs.map((x, i) => (moving.includes(i) ? then(x, ys[i]) : x));
  // Said by sorts, since a module with its own `_=_` and `_/\_` would misread the equalities.
  const meet = moving.map((i) => `${composites[i]} : ${sortFor(sorts.any, op.domain[i])}`);
  lines.push(sentence('eq', `${f(...composites)} = ${then(f(...xs), f(...ys))}`, meet, NONEXEC));
  const step = `${letters[0]}:${sortFor(sorts.oneStep, op.kind)}`;
  const unit = op.identity && idle(prefix(op.identity));
  const collapsing = [
    unit && op.identitySide !== 'right' && f(unit, step),
    unit && op.identitySide !== 'left' && !op.comm && f(step, unit),
    op.idem && f(step, step),
  ];
  for (const left of collapsing)
    if (left) lines.push(sentence('eq', `${left} = ${step}`, [], NONEXEC));
  return lines;
}
