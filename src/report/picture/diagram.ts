/**
 * Who sent what to whom? A picture's kept rule steps as a sequence diagram: a lane for each actor,
 * and an arrow for each element of a soup from the step that made it to the step that used it.
 *
 *     const { lanes, steps, arrows, end } = diagramOf(picture);
 *     // lanes: ['a', 'srv'];  steps: [{ state: 1, lanes: [0] }, { state: 2, lanes: [1] }]
 *     // arrows: [{ from: { state: 1, lane: 0 }, to: { state: 2, lane: 1 }, edge }]
 *     messageOf(picture, arrows[0]);   // req(a)
 *
 * It holds no text but the names of the lanes. `picture.step(state)` says what a step changed.
 */
import { eachOf, finish, type Pausable } from '../../pausable.js';
import type { View } from '../../slice/view.js';
import type { Term } from '../../term/types.js';
import { finalOf, type Node } from '../../trace/node.js';
import { reasonOf } from '../findings.js';
import { actorsOf } from './actors.js';
import { attributesAt, nameOf } from './components.js';
import { editsInto } from './edits.js';
import type { Picture } from './picture.js';
import { isHole } from './real-values.js';

/** A kept step, by the state that it leads to, on the lane of its first actor. */
export interface Point {
  readonly state: number;
  readonly lane: number;
}

export interface Arrow {
  /** Absent if no kept step made the message: it was there at the start. */
  readonly from: Point | undefined;
  /** Absent if it is still there in the last state, which the slice observes. */
  readonly to: Point | undefined;
  readonly edge: Node;
}

export interface Diagram {
  /** In the order in which they first act. */
  readonly lanes: readonly string[];
  readonly steps: readonly { readonly state: number; readonly lanes: readonly number[] }[];
  /** In the order of their use. */
  readonly arrows: readonly Arrow[];
  /** The last observed state, and the lanes that show in it. For a counterexample, why it fails. */
  readonly end: {
    readonly state: number;
    readonly lanes: readonly number[];
    readonly failure: string | undefined;
  };
}

interface Sent {
  readonly from: Point;
  readonly edge: Node;
  /** True if it is the sender's own state, as `wait(a)` is for `a`. */
  readonly own: boolean;
}

/** A reduction has no rule steps, and so no lanes. */
export const diagramOf = (picture: Picture): Diagram => finish(findDiagram(picture));

export function* findDiagram({ slice, values }: Picture): Pausable<Diagram> {
  const { derivation, last } = values;
  const { graph } = derivation;
  const lanes = new Map<string, number>();
  const laneOf = (name: string): number => lanes.get(name) ?? lanes.set(name, lanes.size).size - 1;
  const underWay = new Map<Term, Sent[]>();
  const arrows: Arrow[] = [];
  const steps: Diagram['steps'][number][] = [];
  yield* eachOf(derivation.equational ? [] : values.kept, (state) => {
    const edits = editsInto(derivation, state);
    const { names, byName } = actorsOf(derivation, state, edits);
    const own = names.map(laneOf);
    const here = { state, lane: own[0] };
    for (const { kind, edge } of edits) {
      const term = graph.termOf(edge);
      if (kind === 'update' || attributesAt(term) !== undefined) continue;
      const alike = underWay.get(term) ?? [];
      if (kind === 'add') {
        alike.push({ from: here, edge, own: byName });
        underWay.set(term, alike);
        continue;
      }
      const index = Math.max(
        alike.findIndex((sent) => finalOf(sent.edge) === finalOf(edge)),
        finalOf(edge).born <= derivation.timeOf(values.first) ? -1 : 0,
      );
      const sent = alike[index] as Sent | undefined;
      if (sent && kind === 'remove') alike.splice(index, 1);
      const inLane = sent ? sent.own && sent.from.lane === here.lane : byName || kind === 'read';
      if (!inLane && values.matters(edge, state - 1))
        arrows.push({ from: sent?.from, to: here, edge });
    }
    steps.push({ state, lanes: own });
  });
  const observed = new Set([values.final]);
  for (const view of observed) for (const arg of view.args) if (!isHole(arg)) observed.add(arg);
  const nodes = new Set([...observed].map(({ node }) => node));
  for (const { from, edge, own } of [...underWay.values()].flat())
    if (!own && nodes.has(finalOf(edge))) arrows.push({ from, to: undefined, edge });
  const shown = [...nodes].flatMap((node) =>
    node && !node.op.assoc && !derivation.equational
      ? (lanes.get(nameOf(graph.termOf(node))) ?? [])
      : [],
  );
  const ofGoal = slice.criteria.some(({ kind }) => kind === 'goal');
  return {
    lanes: [...lanes.keys()],
    steps,
    arrows,
    end: {
      state: last,
      lanes: [...new Set(shown)].sort((a, b) => a - b),
      failure: ofGoal ? reasonOf(slice.full) : undefined,
    },
  };
}

/** What an arrow carries, as far as the slice shows it. */
export function messageOf({ values }: Picture, { from, to, edge }: Arrow): View {
  const state = from?.state ?? (to as Point).state - 1;
  return values.brief(edge, values.derivation.timeOf(state));
}
