import { subterms } from '../../term/store.js';
import { termsOf, type Statement } from '../../term/theory.js';
import type { Operator } from '../../term/types.js';
import type { Slice } from '../slice.js';

/** True for a built-in that runs or lists statements: `metaReduce`, `upRls`, `modelCheck`. */
const readsStatements = ({ hook, hookData }: Operator): boolean =>
  hook === 'ModelCheckerSymbol' ||
  (hook === 'MetaLevelOpSymbol' && !/^meta(Up|Down)Term$/.test(hookData ?? ''));

/**
 * Whether the slice may rest on such a built-in, through a kept step, its condition, or one of the
 * statements in `program`. What that used is no part of the derivation.
 */
export function restsOnReflection(slice: Slice, program: readonly Statement[]): boolean {
  const { theory, steps } = slice.derivation.graph;
  if (!theory.signature.operators.some(readsStatements)) return false;
  const start = slice.derivation.equational ? 0 : slice.derivation.timeOf(0);
  const kept = steps.filter((step) => step.tick < start || slice.marks.keeps(step));
  const built = ({ right, condition }: Statement) => [right, ...condition.flatMap(termsOf)];
  const terms = subterms(...slice.condition.fragments.flatMap(termsOf), ...program.flatMap(built));
  const operators = new Set([...kept.map(({ redex }) => redex.op), ...terms.map(({ op }) => op)]);
  for (const op of operators) {
    if (readsStatements(op)) return true;
    const library = theory.equationsFor(op).filter(({ source }) => !source);
    for (const term of subterms(...library.flatMap(built))) operators.add(term.op);
  }
  return false;
}
