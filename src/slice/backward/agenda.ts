import type { Derivation } from '../../trace/derivation.js';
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
import { Marks, PASSED, REACHED } from '../marks.js';
import { InitialState } from './initial.js';

/** `symbolic` leaves the data of a guard open and states the guard; `concrete` keeps the data. */
export type Guards = 'symbolic' | 'concrete';

/**
 * An origin is observed, or goes into what is. A cause is matched or tested by a kept step. A
 * precaution only keeps hidden data from interfering.
 */
export type Role = 'origin' | 'cause' | 'precaution';

/** Why something is needed, and until when it must be shown: as a rule, the time of its reader. */
export interface Demand {
  readonly role: Role;
  readonly time: number;
}

/** A read, the need to speak of a value in the condition, or to show one argument of a list. */
export type Need =
  | Read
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

/** The marks of a slice in the making, and the work that they leave to do. */
export class Agenda {
  readonly graph: Graph;
  readonly refuter: Refuter;
  readonly marks: Marks;
  readonly initial: InitialState;
  /** How far back the walk has come. */
  time: number;
  /** Kept steps that the walk back has passed already, or that lie outside the run. */
  readonly pendingSteps: Step[] = [];
  /** Reads that only keep the hidden data from interfering. */
  readonly precautions: (readonly Read[])[] = [];
  private readonly soon = new NeedStack();
  private readonly last = new NeedStack();
  private readonly waiting = new Map<Node | Step, ((demand: Demand) => void)[]>();

  constructor(
    readonly derivation: Derivation,
    readonly guards: Guards,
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

  /** As `needAll`, for what restricts state 0 but explains nothing, and so is shown nowhere else. */
  assume(reads: readonly Read[]): void {
    if (reads.length > 0) this.precautions.push(reads);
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
    if (this.marks.keeps(step)) return;
    this.marks.keep(step);
    if (step.tick >= this.time) this.pendingSteps.push(step);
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
    for (let node = edge; node !== target && node.next;) {
      if (marks.is(node, REACHED)) {
        node = node.value && node.value !== node ? node.value : node.next;
        continue;
      }
      marks.flag(node, REACHED);
      this.pass(node, demand);
      node = node.next;
    }
  }

  /** Whether Maude tried equations on the node and found none, which the slice must preserve. */
  needsReason(node: Node): boolean {
    if (node.next || node.is(UNTRIED | SUSPENDED) || !node.value) return false;
    return this.refuter.canChange(node.op) && !this.marks.whole.has(node);
  }

  /** Shows the symbol on top of a node. */
  show(node: Node, demand: Demand): void {
    const { shown } = this.marks;
    const first = !shown.has(node);
    if (!shown.extend(node, demand.time)) return;
    const { origin, op } = node;
    if (origin?.kind === 'copy' && !op.assoc && !op.iter)
      this.need({ kind: 'symbol', edge: origin.edge, node: origin.node }, demand);
    if (!first) return;
    if (node.is(INITIAL)) this.reveal(node, demand);
    if (node.is(INITIAL) || this.waiting.size > 0) this.release(node, demand);
    if (!op.assoc && this.needsReason(node)) this.needAll(this.refuter.stuck(node), demand);
  }

  /** Shows the way from the root of state 0 down to a node of it. */
  reveal(node: Node, demand: Demand): void {
    const above = this.initial.parentOf(node);
    if (!above) return;
    const { node: edge, index } = above;
    const { op, count } = edge;
    if (op.assoc) {
      if (this.marks.pickOf(edge, index) < 0)
        this.last.push({ kind: 'part', edge, part: index }, demand);
    } else if (op.iter) this.need({ kind: 'layers', edge, node: edge, count }, demand);
    else if (!this.marks.shown.has(edge)) this.need({ kind: 'symbol', edge, node: edge }, demand);
  }

  private release(cause: Node | Step, demand: Demand): void {
    const actions = this.waiting.get(cause);
    if (!actions) return;
    this.waiting.delete(cause);
    for (const action of actions) action(demand);
  }
}
