import type { Pausable } from '../pausable.js';
import { printCondition } from '../term/print-statement.js';
import { SizeTable } from '../term/syntax.js';
import type { Fragment } from '../term/theory.js';
import type { Derivation } from '../trace/derivation.js';
import { StateViews } from './state-view.js';

/** Characters other than white space, a hole as one. */
export interface Size {
  /** Every state of the trace. */
  readonly original: number;
  /** The states that are kept. */
  readonly sliced: number;
  readonly condition: number;
  /** `1 - sliced / original`. */
  readonly reduction: number;
  /** Present for a reduction so long that only a sample of its states was measured. */
  readonly estimated?: true;
}

/** In nodes visited: what measuring every state may take, and what a sample takes. */
const [EXACT_WORK, SAMPLE_WORK] = [1_500_000, 150_000];
const PILOT = 16;

/** The size of a whole trace, and how many of its states there is time to measure. */
interface Original {
  readonly size: number;
  readonly samples: number;
}

const originals = new WeakMap<Derivation, Original>();

/** The sum over `count` items, from one in each of `samples` equal stretches if there are more. */
export function* sampledSum(
  count: number,
  samples: number,
  sizeOf: (index: number) => number,
): Pausable<number> {
  const taken = Math.min(count, samples);
  let sum = 0;
  for (let i = 0; i < taken; i++) {
    // The golden ratio keeps the sample out of step with any period of the run.
    sum += sizeOf(taken === count ? i : Math.floor(((i + ((i * 0.618034) % 1)) * count) / taken));
    yield;
  }
  return Math.round((sum * count) / taken);
}

export function* originalSize(derivation: Derivation): Pausable<Original> {
  const original = originals.get(derivation) ?? (yield* measure(derivation));
  originals.set(derivation, original);
  return original;
}

function* measure(derivation: Derivation): Pausable<Original> {
  const { graph, equational } = derivation;
  const count = derivation.lastState + 1;
  if (!equational) {
    const sizes = new SizeTable();
    const size = yield* sampledSum(count, count, (state) =>
      sizes.of(graph.termOf(derivation.rootOf(state))),
    );
    return { size, samples: Infinity };
  }
  // The states of a reduction exist only as views, which cost as much to build as to print.
  const views = new StateViews(graph, undefined, false);
  const sizeOf = (state: number): number =>
    views.at(derivation.rootOf(state), derivation.timeOf(state)).size;
  const pilot = yield* sampledSum(count, PILOT, sizeOf);
  if (count <= PILOT) return { size: pilot, samples: Infinity };
  const work = views.work / PILOT;
  const samples =
    work * count <= EXACT_WORK ? Infinity : Math.max(PILOT, Math.floor(SAMPLE_WORK / work));
  return { size: samples === PILOT ? pilot : yield* sampledSum(count, samples, sizeOf), samples };
}

export function conditionSize(condition: readonly Fragment[]): number {
  if (condition.length === 0) return 0;
  const text = printCondition(condition, { variable: () => '_' }).replace(/\s/g, '');
  return text.length - (text.match(/[\uD800-\uDBFF]/g)?.length ?? 0);
}
