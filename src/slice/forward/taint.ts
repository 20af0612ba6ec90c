import type { Derivation } from '../../trace/derivation.js';
import { Dependence } from '../dependence.js';
import type { Choice } from './choice.js';

/** For each fact, the time from which the chosen data could make it false; `Infinity` for never. */
export type Taint = Dependence<number>;

export function taintOf(derivation: Derivation, choice: Choice): Taint {
  const { sealedAt } = derivation.graph;
  const start = derivation.steps[choice.first - 1]?.tick ?? -1;
  return new Dependence<number>(derivation, {
    none: Infinity,
    join: Math.min,
    known: (fact) => (fact.kind === 'step' && fact.step.tick <= start ? Infinity : undefined),
    finish(fact, basis) {
      switch (fact.kind) {
        case 'step': {
          const { tick } = fact.step;
          // Steps beyond the run only explain why an equation failed, and have no time of their own.
          if (tick >= sealedAt) return basis;
          return basis <= tick ? tick + 1 : Infinity;
        }
        case 'symbol':
        case 'element':
          return Math.min(basis, choice.since(fact.node));
        case 'place':
          return Math.min(basis, choice.placeSince(fact.node));
        case 'nothingBefore':
        case 'nothingElse':
          return Math.min(basis, choice.extentSince(fact.node));
        default:
          return basis;
      }
    },
  });
}
