import { SliceError } from '../../../errors.js';
import { readFormula } from '../../../ltl/formula.js';
import { groupedText } from '../../../ltl/grouping.js';
import { print } from '../../../term/print.js';
import type { Term, Tree } from '../../../term/types.js';
import type { Specification } from '../../session/specification.js';
import { prefix, reduceAll } from '../evaluate.js';
import { ANY_STATE } from '../exchange.js';
import { modelCheckerOf } from '../model-checker.js';
import { aside } from './second-maude.js';

/** A property may hold of a system with endlessly many states, so a search through them is cut off. */
const SECONDS = 5;

/** The answer when there is no counterexample: what Maude took the formula for, and if it says little. */
export async function propertyHolds(
  spec: Specification,
  start: Tree,
  formula: Term,
): Promise<SliceError> {
  const checker = await modelCheckerOf(spec);
  const { signature } = spec.theory;
  const [reduced] = await reduceAll(spec, [formula]);
  const { propositions } = readFormula(reduced, checker);
  const state = `${ANY_STATE}:${start.op.kind.name}`;
  const truth = prefix(spec.theory.store.constant(signature.hooked('SystemTrue')[0]));
  const never: string[] = [];
  let open: Term | undefined;
  await aside(spec.session, SECONDS, async ({ maude }) => {
    for (const proposition of propositions) {
      open = proposition;
      const test = `${checker.satisfies.name}(${state}, ${prefix(proposition)}) = ${truth}`;
      const answer = await maude.ask(
        `search [1] ${prefix(start)} =>* ${state} such that ${test} .`,
      );
      open = undefined;
      if (!/^No solution/m.test(answer)) continue;
      const count = Number(/^states: (\d+)/m.exec(answer)?.[1]);
      const where = count === 1 ? 'the one state' : `the ${count.toLocaleString('en-US')} states`;
      never.push(`${print(proposition)} is never true, in ${where} that can be reached`);
    }
  });
  const cutOff = open
    ? [`${print(open)} is not true in any state that a short search reached`]
    : [];
  return new SliceError('nothing-to-slice', `the property holds: ${groupedText(formula)}`, {
    excerpt: [...never, ...cutOff].join('\n') || undefined,
    hint:
      never.length > 0
        ? 'that alone may be why it holds; if it is unexpected, check the arguments and the equations'
        : undefined,
  });
}
