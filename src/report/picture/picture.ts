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
import type { View } from '../../slice/view.js';
import { print } from '../../term/print.js';
import type { Step } from '../../trace/node.js';
import { Calls } from './calls.js';
import { changesInto, type Change } from './changes.js';
import { Instances, type Guard } from './instances.js';
import { becomes } from './notation.js';
import { isHole, RealValues } from './real-values.js';

/** In characters: the longest result that stands beside an example. */
const RESULT = 32;

export interface PicturedStep {
  /** The state that it leads to; 0 for an example, which may stand inside another step. */
  readonly state: number;
  readonly step: Step;
  /** Those of the object that acts, those of no object, and then those of each other object. */
  readonly changes: readonly Change[];
  readonly guards: readonly Guard[];
  /** The kept calls that are no steps of their own: a rule's, or a condition's. `Picture.calls` opens them. */
  readonly calls: readonly Step[];
  /** The kept rules that did the work inside its rewrite conditions: those with no such condition of their own. */
  readonly by: readonly Step[];
  /** For an example: what its right-hand side came to, if that is short and news. */
  readonly result?: View | undefined;
}

export class Picture {
  /** The sliced states, with real values. */
  readonly values: RealValues;
  readonly calls: Calls;
  readonly instances: Instances;

  /** `small` is the size, in characters, up to which a step's line has a value whole. */
  constructor(
    readonly slice: Slice | ForwardSlice,
    small?: number,
  ) {
    this.values = new RealValues(slice, small);
    this.calls = new Calls(this.values);
    this.instances = new Instances(this.values);
  }

  /** The step that leads to a state. Its cost does not grow with the length of the run. */
  step(state: number): PicturedStep {
    const { values, calls } = this;
    const { derivation } = values;
    const step = derivation.steps[state - 1];
    if (derivation.equational) return { ...this.equation(step), state };
    const work = calls.of(step, derivation.rootOf(state));
    const guards = this.instances.guardsOf(step, work.tests);
    return {
      state,
      step,
      changes: changesInto(values, state),
      guards,
      calls: work.calls,
      by: this.innermostRules(step),
    };
  }

  /** One use of an equation, or of a rule inside a condition, to be read on its own. */
  example(step: Step): PicturedStep {
    const drawn = this.equation(step);
    const result = this.calls.resultOf(step);
    const news = [this.calls.contractumOf(step), drawn.changes[0].view.args[1]].every(
      (written) => print(written) !== print(result),
    );
    const shown = news && result.size <= RESULT && !isHole(result);
    return { ...drawn, calls: [], result: shown ? result : undefined };
  }

  /** The user's statement with its values. For any other step, the call and what it came to. */
  private equation(step: Step): PicturedStep {
    const { calls, instances } = this;
    const { statement, tick } = step;
    const own = statement?.source && statement;
    const view = own
      ? instances.sidesOf(step, own)
      : becomes(calls.redexOf(step), statement ? calls.resultOf(step) : calls.contractumOf(step));
    const work = own ? calls.of(step) : { calls: [], tests: [] };
    return {
      state: 0,
      step,
      changes: [{ kind: 'update', object: undefined, view }],
      guards: own ? instances.guardsOf(step, work.tests) : [],
      calls: work.calls.filter((call) => call.tick < tick),
      by: [],
    };
  }

  /** One step for each rule, in the order of the run. */
  private innermostRules(root: Step): Step[] {
    const found = new Map<Step['statement'], Step>();
    const within = ({ premises }: Step): Step[] =>
      premises
        .flatMap(({ run }) => run?.steps ?? [])
        .filter((step) => this.slice.marks.keeps(step));
    const stack = within(root).reverse();
    for (let step = stack.pop(); step; step = stack.pop()) {
      const inner = within(step);
      if (inner.length === 0 && !found.has(step.statement)) found.set(step.statement, step);
      for (const each of inner.reverse()) stack.push(each);
    }
    return [...found.values()];
  }
}
