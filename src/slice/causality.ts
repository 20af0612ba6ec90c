import { SliceError } from '../errors.js';
import { finish, type Pausable } from '../pausable.js';
import type { Derivation } from '../trace/derivation.js';
import { finalOf, type Node, type Read, type Step } from '../trace/node.js';
import { Dependence } from './dependence.js';
import { replacedBy, slotsOf, stepsInto } from './forward/changes.js';
import type { SlicedTrace } from './sliced-trace.js';

/** A kept step in the causal order. Steps are named by the states that they lead to. */
export interface CausalStep {
  readonly state: number;
  readonly step: Step;
  /** The steps that must come directly before it: none of them must come before another. */
  readonly after: readonly number[];
  /** The length of the longest chain before it. Steps of one level are independent. */
  readonly level: number;
}

/** The order takes a bit for each pair of steps. */
const MOST_STEPS = 60_000;

/** Kept steps, by their indices among the kept, latest first. None comes before another. */
type Front = readonly number[];

const NOTHING: Front = [];

/**
 * The order of a slice's kept steps, transitively reduced. A step comes after those whose results it
 * reads, moves or replaces, and after those that read what it takes away.
 */
export const causalOrder = (slice: Pick<SlicedTrace, 'derivation' | 'kept'>): CausalStep[] =>
  finish(findCausalOrder(slice));

export function* findCausalOrder({
  derivation,
  kept,
}: Pick<SlicedTrace, 'derivation' | 'kept'>): Pausable<CausalStep[]> {
  if (kept.length > MOST_STEPS) {
    const [most, count] = [MOST_STEPS, kept.length].map((n) => n.toLocaleString('en-US'));
    throw new SliceError('limit', `a causal graph has at most ${most} steps, not ${count}`, {
      hint: 'observe less, or an earlier state',
    });
  }
  const order = new Order(derivation);
  const result: CausalStep[] = [];
  for (let state = 1; result.length < kept.length; state++) {
    const keep = kept[result.length] === state;
    const front = order.add(state, keep);
    yield;
    if (!keep) continue;
    result.push({
      state,
      step: derivation.steps[state - 1],
      after: front.map((index) => kept[index]).reverse(),
      level: front.reduce((level, index) => Math.max(level, result[index].level + 1), 0),
    });
  }
  return result;
}

class Order {
  /** For each kept step, a bit for every kept step before it. */
  private readonly ancestors: Uint32Array[] = [];
  /** For each step of any kind so far, the kept steps that whoever uses its result comes after. */
  private readonly fronts = new Map<Step, Front>();
  /** The steps that read a subterm and left it there, by the first of its copies. */
  private readonly readers = new Map<Node, Front[]>();
  private readonly originals = new Map<Node, Node>();
  private readonly dependence: Dependence<Front>;

  constructor(private readonly derivation: Derivation) {
    this.dependence = new Dependence<Front>(derivation, {
      none: NOTHING,
      join: (left, right) => this.join(left, right),
      known: (fact) => (fact.kind === 'step' ? this.fronts.get(fact.step) : undefined),
    });
  }

  /** Returns the kept steps directly before the one that leads to `state`. */
  add(state: number, keep: boolean): Front {
    const { derivation, dependence, ancestors } = this;
    const step = derivation.steps[state - 1];
    const steps = derivation.equational ? [step] : stepsInto(derivation, state);
    const slots = slotsOf(step);
    const grown = slots.flatMap(grownBy);
    // Two steps that add to an ordered list do not commute.
    const replaced = [...slots.flatMap(replacedBy), ...grown.filter(({ op }) => !op.comm)];
    const reads = steps.flatMap((each) => (isTidying(each) ? [] : dependence.facts.readsOf(each)));
    for (const edge of [...slots.flatMap(movedInto), ...replaced])
      reads.push({ kind: 'whole', edge });
    let front = dependence.ofReads(reads);
    if (derivation.equational) front = this.join(front, this.makerOf(step));
    // Whoever found a list empty did so before it grew.
    const filled = grown.flatMap((list) => (list.size === 0 ? [list, ...list.args] : []));
    for (const edge of [...replaced, ...filled]) {
      const before = this.readers.get(this.originalOf(edge)) ?? [];
      front = this.reduce([...front, ...before.flat()]);
    }
    const own = keep ? [ancestors.length] : front;
    if (keep) ancestors.push(this.closure(front));
    for (const each of steps) if (!isTidying(each)) this.fronts.set(each, own);
    if (!derivation.equational) this.noteReaders(reads, own);
    return front;
  }

  /** In a reduction, a step also comes after the one that wrote its redex. */
  private makerOf({ redex }: Step): Front {
    const { steps } = this.derivation.graph;
    return this.fronts.get(steps[redex.born - 1]) ?? NOTHING;
  }

  private noteReaders(reads: readonly Read[], own: Front): void {
    const { graph } = this.derivation;
    for (const read of reads) {
      const edges = 'other' in read ? [read.edge, read.other] : [read.edge];
      if (read.kind === 'element') edges.push(graph.itemsOf(read.node)[read.index]);
      for (const edge of edges) {
        const node = this.originalOf(edge);
        const readers = this.readers.get(node);
        if (!readers) this.readers.set(node, [own]);
        else if (readers.at(-1) !== own) readers.push(own);
      }
    }
  }

  private originalOf(edge: Node): Node {
    const copies: Node[] = [];
    let node = finalOf(edge);
    while (node.origin?.kind === 'copy' && !this.originals.has(node)) {
      copies.push(node);
      node = node.origin.node;
    }
    const original = this.originals.get(node) ?? node;
    for (const copy of copies) this.originals.set(copy, original);
    return original;
  }

  private join(left: Front, right: Front): Front {
    if (left === right || right.length === 0) return left;
    return left.length === 0 ? right : this.reduce([...left, ...right]);
  }

  /** The steps that come before none of the others. */
  private reduce(steps: number[]): Front {
    const front: number[] = [];
    for (const step of new Set(steps.sort((a, b) => b - a))) {
      const precedes = (later: number): boolean =>
        ((this.ancestors[later][step >> 5] >>> (step & 31)) & 1) === 1;
      if (!front.some(precedes)) front.push(step);
    }
    return front;
  }

  private closure(front: Front): Uint32Array {
    const bits = new Uint32Array(front.length > 0 ? (front[0] >> 5) + 1 : 0);
    for (const step of front) {
      this.ancestors[step].forEach((word, i) => (bits[i] |= word));
      bits[step >> 5] |= 1 << (step & 31);
    }
    return bits;
  }
}

/** A list that came down to one element looks at all of itself, which is no doing of the rule's. */
const isTidying = ({ kind }: Step): boolean => kind === 'axiom';

/** The list to which a slot added elements without taking any. */
function grownBy({ origin }: Node): Node[] {
  const taken = origin?.kind === 'slot' ? origin.old : undefined;
  return taken?.origin?.kind === 'sublist' && taken.size === 0 ? [taken.origin.node] : [];
}

/** The older values that a rule put into a slot. */
function movedInto(slot: Node): Node[] {
  const { tick, bindings } = slot.step as Step;
  const nodes = new Set([slot.next as Node]);
  const moved: Node[] = [];
  for (const node of nodes) {
    if (node.born <= tick || bindings.includes(node)) moved.push(node);
    else for (const arg of node.args) nodes.add(arg);
  }
  return moved;
}
