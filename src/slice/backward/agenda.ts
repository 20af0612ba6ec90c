import { changesState, type Derivation } from '../../trace/derivation.js';
import type { Graph } from '../../trace/graph.js';
import {
  INITIAL,
  REGROUPED,
  SUSPENDED,
  UNTRIED,
  type Node,
  type Read,
  type Step,
} from '../../trace/node.js';
import { Refuter } from '../../why/refute.js';
import { EXPLAINS, Marks, PASSED, REACHED, REACHED_TO_EXPLAIN, type Role } from '../marks.js';
import { InitialState } from './initial.js';

/** `symbolic` leaves the data of a guard open and states the guard; `concrete` keeps the data. */
export type Guards = 'symbolic' | 'concrete';

/** Why something is needed, and until when it must be shown: as a rule, the time of its reader. */
export interface Demand {
  readonly role: Role;
  readonly time: number;
}

/** A precaution restricts state 0 and explains nothing, and so is shown in no later state. */
export const PRECAUTION: Demand = { role: 'precaution', time: 0 };

/** Reads that keep hidden data from interfering. The condition can quote `call` in their place. */
export interface Precaution {
  readonly reads: readonly Read[];
  /** The redex whose step they protect, or the call that they keep stuck. */
  readonly call?: Node;
}

/**
 * A read; a symbol that a statement matched, whose arguments it may only pass on; the need to speak
 * of a value in the condition; or to show one argument of a list.
 */
export type Need =
  | Read
  | { readonly kind: 'matched'; readonly edge: Node; readonly node: Node }
  | { readonly kind: 'name'; readonly edge: Node }
  | { readonly kind: 'part'; readonly edge: Node; readonly part: number };

/** Needs with their demands, the latest first. */
class NeedStack {
  readonly needs: Need[] = [];
  readonly demands: Demand[] = [];

  push(need: Need, demand: Demand): void {
    this.needs.push(need);
    this.demands.push(demand);
  }
}

/** True for a copy that has none of the arguments of its source, so that reading it is no use of those. */
const isOverwritten = ({ args }: Node, source: Node): boolean =>
  args.every((arg, i) => arg !== source.args[i] && arg.origin?.kind === 'slot');

/** The marks of a slice in the making, and the work that they leave to do. */
export class Agenda {
  readonly graph: Graph;
  readonly refuter: Refuter;
  readonly marks: Marks;
  readonly initial: InitialState;
  /** How far back the walk has come. */
  time: number;
  /** Kept steps that the walk back has passed already, or that lie outside the run. */
  readonly pendingSteps: { readonly step: Step; readonly demand: Demand }[] = [];
  /** They wait for the end of the walk, when it is known how much of them is left to say. */
  precautions: Precaution[] = [];
  /** Rule steps that must be taken whatever they change. */
  readonly required = new Set<Step>();
  private readonly soon = new NeedStack();
  private readonly last = new NeedStack();
  private readonly waiting = new Map<Node | Step, ((demand: Demand) => void)[]>();

  constructor(
    readonly derivation: Derivation,
    readonly guards: Guards,
    /** False if only data is followed, and nothing is kept to make the slice hold for other values. */
    readonly sound = true,
  ) {
    const graph = (this.graph = derivation.graph);
    this.refuter = Refuter.of(derivation);
    this.time = graph.sealedAt;
    this.marks = new Marks(graph.nodeCount, graph.steps.length);
    this.initial = InitialState.of(derivation);
  }

  need(need: Need, demand: Demand): void {
    this.soon.push(need, demand);
  }

  needAll(needs: readonly Need[], demand: Demand): void {
    for (let i = needs.length - 1; i >= 0; i--) this.soon.push(needs[i], demand);
  }

  assume(reads: readonly Read[], call?: Node): void {
    if (reads.length > 0) this.precautions.push(call ? { reads, call } : { reads });
  }

  /** Hands out the needs, and those that meeting them adds, until there are none. */
  drain(meet: (need: Need, demand: Demand) => void): void {
    for (;;) {
      const { needs, demands } = this.soon.needs.length > 0 ? this.soon : this.last;
      if (needs.length === 0) return;
      meet(needs.pop() as Need, demands.pop() as Demand);
    }
  }

  /** Whether a guard keeps its data. One that a criterion reads always does. */
  isConcrete({ role }: Demand): boolean {
    return role === 'origin' || this.guards === 'concrete';
  }

  keep(step: Step, demand: Demand): void {
    const { marks } = this;
    if (marks.explains(step)) return;
    // A step that the slice lists shows what it matched, for whatever reason it is there.
    const listed = step.kind === 'rule' || (this.derivation.equational && changesState(step));
    const role = listed ? 'cause' : demand.role;
    if (role === 'precaution' && marks.keeps(step)) return;
    marks.keep(step, role);
    if (step.tick >= this.time) this.pendingSteps.push({ step, demand });
    if (step.kind === 'rule' || step.redex.is(REGROUPED)) this.release(step, demand);
  }

  /** Runs `action` if the node is ever shown, or the step kept, with the demand that did it. */
  when(cause: Node | Step, demand: Demand, action: (demand: Demand) => void): void {
    if ('tick' in cause ? this.marks.keeps(cause) : this.marks.shown.has(cause))
      return action(demand);
    const actions = this.waiting.get(cause);
    if (actions) actions.push(action);
    else this.waiting.set(cause, [action]);
  }

  /** Follows the one step from a node to the next. */
  pass(node: Node, demand: Demand): void {
    this.marks.flag(node, PASSED);
    if (!node.is(REGROUPED)) this.keep(node.step as Step, demand);
  }

  /** Follows the steps from an edge to a node that it leads to. */
  reach(edge: Node, target: Node, demand: Demand): void {
    const { marks } = this;
    const reached = demand.role === 'precaution' ? REACHED : REACHED_TO_EXPLAIN;
    for (let node = edge; node !== target && node.next;) {
      if (marks.is(node, reached)) {
        node = node.value && node.value !== node ? node.value : node.next;
        continue;
      }
      marks.flag(node, REACHED | reached);
      this.pass(node, demand);
      node = node.next;
    }
  }

  /** Whether Maude tried equations on the node and found none, which the slice must preserve. */
  needsReason(node: Node): boolean {
    if (!this.sound || node.next || node.is(UNTRIED | SUSPENDED) || !node.value) return false;
    return this.refuter.canChange(node.op) && !this.marks.whole.has(node);
  }

  /** Shows the symbol on top of a node. If it was only `matched`, its arguments may be of no use. */
  show(node: Node, demand: Demand, matched = false): void {
    const { marks } = this;
    const { origin, op } = node;
    const first = !marks.shown.has(node);
    const explains = this.explain(node, demand);
    const inspected = !matched && marks.inspected.extend(node, demand.time);
    if (!marks.shown.extend(node, demand.time) && !inspected && !explains) return;
    if (origin?.kind === 'copy' && !op.assoc && !op.iter) {
      const kind = matched || isOverwritten(node, origin.node) ? 'matched' : 'symbol';
      this.need({ kind, edge: origin.edge, node: origin.node }, demand);
    }
    if (first && node.is(INITIAL)) this.reveal(node);
    if (first && this.waiting.size > 0) this.release(node, demand);
    if ((first || explains) && !op.assoc && this.needsReason(node)) {
      const { causes, precautions } = this.refuter.stuck(node);
      marks.inspected.extend(node, demand.time);
      this.needAll(causes, demand);
      if (first) this.assume(precautions, node);
    }
  }

  /** Notes that a node is more than a precaution, if it is. True if that is news. */
  explain(node: Node, { role }: Demand): boolean {
    if (role === 'precaution' || this.marks.is(node, EXPLAINS)) return false;
    this.marks.flag(node, EXPLAINS);
    return true;
  }

  /** Shows the way from the root of state 0 down to a node of it, in that state alone. */
  reveal(node: Node): void {
    const above = this.initial.parentOf(node);
    if (!above) return;
    const { node: edge, index } = above;
    const { op, count } = edge;
    if (op.assoc) {
      if (this.marks.pickOf(edge, index) < 0)
        this.last.push({ kind: 'part', edge, part: index }, PRECAUTION);
    } else if (op.iter) this.need({ kind: 'layers', edge, node: edge, count }, PRECAUTION);
    else if (!this.marks.shown.has(edge))
      this.need({ kind: 'symbol', edge, node: edge }, PRECAUTION);
  }

  private release(cause: Node | Step, demand: Demand): void {
    const actions = this.waiting.get(cause);
    if (!actions) return;
    this.waiting.delete(cause);
    for (const action of actions) action(demand);
  }
}
