/**
 * What does a person see of a slice? The picture: state 0, what each kept step changed, and the
 * observed state, with real values in place of the claim's numbered holes. It is data, made step by
 * step on demand and free of Node, so that text, DOT and the page draw the same thing.
 *
 *     const picture = new Picture(slice);
 *     picture.values.state(0);   // < ann | 30 > ; take(ann, 5) ; •
 *     picture.step(2);           // changes: < ann | 30 → 25 >, - take(ann, 5); guards: 30 >= 5
 *
 * Every term is a `View` whose parts keep their nodes. Print one with `{ variable: plainHole }`;
 * `isSign` tells the picture's own `→`, `+` and `-` from the module's symbols.
 */
import type { ForwardSlice } from '../../slice/forward/forward.js';
import type { Slice } from '../../slice/slice.js';
import { holeView, type View } from '../../slice/view.js';
import { bareName, print } from '../../term/print.js';
import { variablesOf } from '../../term/store.js';
import { termsOf, type Fragment } from '../../term/theory.js';
import type { Operator, Term } from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import type { Step } from '../../trace/node.js';
import { instantiateFragment } from '../detail.js';
import { Calls, type Work } from './calls.js';
import { changesInto, type Change } from './changes.js';
import { becomes } from './notation.js';
import { RealValues } from './real-values.js';

/** In characters. */
const VALUES_IN_A_GUARD = 72;

/** A test that a step passed, with its values: a fragment of its condition, or the test of an `if`. */
export interface Guard {
  readonly fragment: Fragment;
  /** False for the test of an `if` that took its `else`. */
  readonly holds: boolean;
}

export interface PicturedStep {
  /** The state that it leads to. */
  readonly state: number;
  readonly step: Step;
  /** Those of the object that acts, those of no object, and then those of each other object. */
  readonly changes: readonly Change[];
  readonly guards: readonly Guard[];
  /** For a rule: the calls that it made and the slice keeps. `Picture.calls` opens them. */
  readonly calls: readonly Step[];
}

export class Picture {
  /** The sliced states, with real values. */
  readonly values: RealValues;
  readonly calls: Calls;

  constructor(readonly slice: Slice | ForwardSlice) {
    this.values = new RealValues(slice);
    this.calls = new Calls(this.values);
  }

  /** The step that leads to a state. Its cost does not grow with the length of the run. */
  step(state: number): PicturedStep {
    const { values, calls } = this;
    const { derivation } = values;
    const step = derivation.steps[state - 1];
    if (derivation.equational) {
      const view = becomes(calls.redexOf(step), calls.contractumOf(step));
      const changes = [{ kind: 'update', object: undefined, view } as const];
      return { state, step, changes, guards: this.guardsOf(step), calls: [] };
    }
    const work = calls.of(step, derivation.rootOf(state));
    const guards = this.guardsOf(step, work.tests);
    return { state, step, changes: changesInto(values, state), guards, calls: work.calls };
  }

  /** The condition of any step, and then the `tests` of its right-hand side. */
  guardsOf(step: Step, tests: Work['tests'] = []): Guard[] {
    const { statement, bindings, premises } = step;
    const { graph } = this.values.derivation;
    const variables = statement && premises.length > 0 ? variablesIn(statement) : [];
    const fragments = premises.map(({ fragment, since }, index) => {
      const done = premises[index + 1]?.since ?? step.tick;
      const values = variablesOf(...termsOf(fragment)).flatMap((variable) => {
        const edge = bindings[variables.indexOf(variable)];
        // A variable that this fragment binds has its value only when the fragment is done.
        const known = edge && edge.born <= since && (!edge.step || edge.step.tick < since);
        return edge ? [[variable, this.values.brief(edge, known ? since : done)] as const] : [];
      });
      return { fragment: fitted(fragment, new Map(values)), holds: true };
    });
    const [truth] = graph.theory.signature.hooked('SystemTrue');
    return [
      ...fragments.filter(({ fragment }) => !isTrivial(fragment)),
      ...tests.map(({ test, holds }): Guard => {
        const left = test as unknown as Term;
        return { fragment: { kind: 'equality', left, right: graph.store.constant(truth) }, holds };
      }),
    ];
  }
}

/** A fragment with its values, but for the largest of them if it would be too long to read. */
function fitted(fragment: Fragment, values: Map<Operator, View>): Fragment {
  const used = [...values.keys()];
  const sizeOf = (variable: Operator): number => (values.get(variable) as View).size;
  let size = used.reduce((sum, variable) => sum + sizeOf(variable), 0);
  for (const variable of used.sort((a, b) => sizeOf(b) - sizeOf(a))) {
    if (size <= VALUES_IN_A_GUARD) break;
    size -= sizeOf(variable);
    values.set(variable, holeView({ ...variable, name: bareName(variable) }));
  }
  return instantiateFragment(fragment, values);
}

/** `X := f(1)` says nothing once its value is in it, if `f` is a constructor. */
const isTrivial = (fragment: Fragment): boolean =>
  fragment.kind === 'match' && print(fragment.pattern) === print(fragment.term);
