import type { Derivation, Observation } from '../../trace/derivation.js';
import type { Graph } from '../../trace/graph.js';
import {
  finalOf,
  INITIAL,
  REGROUPED,
  SUSPENDED,
  UNTRIED,
  type Node,
  type Premise,
  type Read,
  type Step,
} from '../../trace/node.js';
import { Refuter } from '../../why/refute.js';
import { isConnective, truthOf } from '../../trace/replay/built-ins.js';
import { difference } from '../../why/clash.js';
import { Marks, PASSED, REACHED } from '../marks.js';
import { InitialState } from './initial.js';
import { ListNeeds } from './list-needs.js';
import { Naming } from './naming.js';
import { SortNeeds } from './sort-needs.js';

/** `symbolic` leaves the data of a guard open and states the guard; `concrete` keeps the data. */
export type Guards = 'symbolic' | 'concrete';

/** A read, or the need to speak of a value in the condition. */
export type Need = Read | { readonly kind: 'name'; readonly edge: Node };

/** Figure 2: what the observations need of each earlier step, from the last to the first. */
export function backwardSlicing(
  derivation: Derivation,
  observations: readonly Observation[],
  guards: Guards,
): Slicer {
  const slicer = new Slicer(derivation, guards);
  for (const { state, reads, indirect } of observations.toSorted((a, b) => b.state - a.state)) {
    slicer.goBackTo(derivation.timeOf(state));
    slicer.observe(reads, !indirect);
  }
  slicer.goBackTo(0);
  return slicer;
}

/** Spreads needs over a derivation. Each is met by marks, by a guard, or by needs on earlier nodes. */
export class Slicer {
  readonly graph: Graph;
  readonly marks: Marks;
  readonly initial: InitialState;
  readonly lists: ListNeeds;
  readonly naming: Naming;
  /** Until when the symbols that are being marked must be shown: as a rule, the time of their reader. */
  now: number;
  /** True while guards keep their data. */
  concrete = false;
  /** True while the reads are a criterion's own, so that even what it only compares is observed. */
  private observing = false;
  /** The time of the step or observation whose needs are being met. */
  private time: number;
  /** Reads that only keep the hidden data from interfering. */
  private readonly precautions: (readonly Read[])[] = [];
  private readonly sorts: SortNeeds;
  private readonly needs: Need[] = [];
  /** Kept steps that the walk back has passed already, or that lie outside the run. */
  private readonly pendingSteps: Step[] = [];
  private readonly waiting = new Map<Node | Step, (() => void)[]>();

  constructor(
    readonly derivation: Derivation,
    private readonly guards: Guards,
  ) {
    const graph = (this.graph = derivation.graph);
    this.now = this.time = graph.sealedAt;
    this.marks = new Marks(graph.nodeCount, graph.steps.length);
    this.initial = InitialState.of(derivation);
    this.lists = new ListNeeds(this);
    this.naming = new Naming(this);
    this.sorts = new SortNeeds(this);
  }

  goBackTo(time: number): void {
    const { marks, graph } = this;
    while (this.time > time) {
      this.now = --this.time;
      if ((this.time & 0x3fff) === 0) graph.watch?.();
      const step = graph.steps[this.time];
      if (!marks.keeps(step)) continue;
      this.sliceStep(step);
      if (this.pendingSteps.length + this.precautions.length > 0) this.finishPending();
    }
  }

  /** What a criterion reads is observed, and so is whatever decides its guards. */
  observe(reads: readonly Read[], direct: boolean): void {
    this.observing = direct;
    this.concrete = direct || this.guards === 'concrete';
    this.meet(reads);
    this.finishPending();
  }

  /** Shows all of an initial node, which the condition turned out to leave no choice about. */
  pin(node: Node): void {
    this.now = Math.max(0, this.marks.named.of(node));
    this.meet([{ kind: 'whole', edge: node }]);
    this.now = 0;
    this.finishPending();
  }

  need(need: Need): void {
    this.needs.push(need);
  }

  needAll(needs: readonly Need[]): void {
    for (let i = needs.length - 1; i >= 0; i--) this.needs.push(needs[i]);
  }

  /** As `needAll`, for what restricts state 0 but explains nothing, and so is shown nowhere else. */
  assume(reads: readonly Read[]): void {
    if (reads.length > 0) this.precautions.push(reads);
  }

  keep(step: Step): void {
    if (this.marks.keeps(step)) return;
    this.marks.keep(step);
    if (step.tick >= this.time) this.pendingSteps.push(step);
    if (step.kind === 'rule' || step.redex.is(REGROUPED)) this.release(step);
  }

  /** Runs `action` if the node is ever shown, or the step kept. */
  when(cause: Node | Step, action: () => void): void {
    if ('tick' in cause ? this.marks.keeps(cause) : this.marks.shown.has(cause)) return action();
    const actions = this.waiting.get(cause);
    if (actions) actions.push(action);
    else this.waiting.set(cause, [action]);
  }

  /** Follows the one step from a node to the next. */
  pass(node: Node): void {
    this.marks.flag(node, PASSED);
    if (!node.is(REGROUPED)) this.keep(node.step as Step);
  }

  /** Follows the steps from an edge to a node that it leads to. */
  reach(edge: Node, target: Node): void {
    const { marks } = this;
    for (let node = edge; node !== target && node.next;) {
      if (marks.is(node, REACHED)) {
        node = node.value && node.value !== node ? node.value : node.next;
        continue;
      }
      marks.flag(node, REACHED);
      this.pass(node);
      node = node.next;
    }
  }

  /** Whether Maude tried equations on the node and found none, which the slice must preserve. */
  needsReason(node: Node): boolean {
    if (node.next || node.is(UNTRIED | SUSPENDED) || !node.value) return false;
    return Refuter.of(this.derivation).canChange(node.op) && !this.marks.whole.has(node);
  }

  /** Shows the symbol on top of a node. */
  show(node: Node): void {
    const { shown } = this.marks;
    const first = !shown.has(node);
    if (!shown.extend(node, this.now)) return;
    const { origin, op } = node;
    if (origin?.kind === 'copy' && !op.assoc && !op.iter) {
      this.need({ kind: 'symbol', edge: origin.edge, node: origin.node });
    }
    if (!first) return;
    if (node.is(INITIAL)) this.reveal(node);
    if (node.is(INITIAL) || this.waiting.size > 0) this.release(node);
    if (!op.assoc && this.needsReason(node)) this.needAll(Refuter.of(this.derivation).stuck(node));
  }

  /** Shows the way from the root of state 0 down to a node of it. */
  reveal(node: Node): void {
    const above = this.initial.parentOf(node);
    if (!above) return;
    const { node: parent, index } = above;
    const { op, count } = parent;
    if (op.assoc) this.lists.pickLater(parent, index);
    else if (op.iter) this.need({ kind: 'layers', edge: parent, node: parent, count });
    else if (!this.marks.shown.has(parent))
      this.need({ kind: 'symbol', edge: parent, node: parent });
  }

  /** Figure 2's slice-step: a kept step needs what its match, its condition and its alternatives read. */
  private sliceStep(step: Step): void {
    this.observing = step.purpose === 'criterion';
    this.concrete = this.observing || this.guards === 'concrete';
    if (step.kind === 'built-in' && this.isGuard(step)) {
      this.show(step.redex);
      this.naming.asWritten(step.redex);
      this.marks.guards.push({ kind: 'call', edge: step.redex, time: this.now });
      return this.meet([]);
    }
    // Whether two values must be kept or only tied is best decided when all else is known.
    const { reads } = step;
    this.meet(reads, false);
    if (step.premises.length > 0) this.processCondition(step.premises);
    if (step.kind === 'equation') this.meet(Refuter.of(this.derivation).whyNoAlternative(step));
    this.meet(reads, true);
    if (step.kind === 'equation') this.assume(Refuter.of(this.derivation).uniqueness(step));
  }

  /** Figure 3: each fragment, from the last to the first, needs what it read. */
  private processCondition(premises: readonly Premise[]): void {
    for (let i = premises.length - 1; i >= 0; i--) this.meet(premises[i].reads);
  }

  /** True for a built-in comparison that only decides a guard. */
  private isGuard({ purpose, redex }: Step): boolean {
    if (this.concrete || purpose === 'state' || truthOf(redex) === undefined) return false;
    return !isConnective(this.graph.theory, redex.op) && this.naming.isSimple(redex);
  }

  private finishPending(): void {
    const { pendingSteps, precautions } = this;
    while (pendingSteps.length + precautions.length > 0) {
      for (let step = pendingSteps.pop(); step; step = pendingSteps.pop()) this.sliceStep(step);
      this.now = 0;
      this.concrete = this.guards === 'concrete';
      this.observing = false;
      for (let reads = precautions.pop(); reads; reads = precautions.pop()) this.meet(reads);
      for (let step = pendingSteps.pop(); step; step = pendingSteps.pop()) this.sliceStep(step);
      this.now = this.time;
    }
  }

  private release(cause: Node | Step): void {
    const actions = this.waiting.get(cause);
    if (!actions) return;
    this.waiting.delete(cause);
    for (const action of actions) action();
  }

  /** Meets the reads in order: all of them, or only those that are, or are not, `ties`. */
  private meet(reads: readonly Read[], ties?: boolean): void {
    this.drain();
    for (let i = 0; i < reads.length; i++) {
      if (ties !== undefined && ties !== (reads[i].kind === 'same')) continue;
      this.dispatch(reads[i]);
      this.drain();
    }
  }

  private drain(): void {
    do {
      for (let need = this.needs.pop(); need; need = this.needs.pop()) this.dispatch(need);
    } while (this.lists.flush());
  }

  private dispatch(need: Need): void {
    const { edge } = need;
    switch (need.kind) {
      case 'symbol':
        this.reach(edge, need.node);
        if (need.node.op.assoc) return this.lists.several(need.node);
        return need.node.op.iter ? this.layers(need.node, 1n) : this.show(need.node);
      case 'layers':
        this.reach(edge, need.node);
        return this.layers(need.node, need.count);
      case 'element':
      case 'nothingBefore':
        this.reach(edge, need.node);
        return this.lists[need.kind](need.node, need.index);
      case 'nothingElse':
      case 'some':
        this.reach(edge, need.node);
        return void this.lists[need.kind](need.node);
      case 'oneElement':
        return this.sorts.oneElement(edge, need.op);
      case 'sort':
        return this.sorts.require(edge, need.sort);
      case 'whole':
        return this.whole(edge);
      case 'name':
        return this.naming.name(edge);
      case 'test':
        if (this.concrete) return this.whole(edge);
        this.marks.guards.push({ kind: 'test', edge, time: this.now });
        return this.naming.name(edge);
      default:
        return this.compare(need.kind, edge, need.other);
    }
  }

  private compare(kind: 'same' | 'differ' | 'equal' | 'unequal', edge: Node, other: Node): void {
    const { marks, graph, naming } = this;
    const known = (value: Node): boolean => marks.isWhole(value);
    if (kind === 'differ' || kind === 'unequal') {
      const stated =
        kind === 'unequal' && !this.concrete && graph.theory.signature.polymorph('_=/=_');
      if (!stated || !naming.isSmall(edge) || !naming.isSmall(other)) {
        return this.needAll(difference(graph, edge, other, known));
      }
    } else if (kind === 'same' ? this.observing || known(edge) || known(other) : this.concrete) {
      this.whole(edge);
      this.whole(other);
      if (kind === 'same' && !this.observing)
        this.needAll([
          { kind: 'name', edge },
          { kind: 'name', edge: other },
        ]);
      return;
    }
    marks.guards.push({ kind: kind === 'unequal' ? kind : 'equal', edge, other, time: this.now });
    naming.name(edge);
    naming.name(other);
  }

  private whole(edge: Node): void {
    const node = finalOf(edge);
    this.reach(edge, node);
    const { op, args } = node;
    if (args.length === 0) return this.show(node);
    if (!this.marks.whole.extend(node, this.now)) return;
    for (let i = 0; i < args.length; i++) this.need({ kind: 'whole', edge: args[i] });
    if (op.assoc) this.lists.nothingElse(node);
    else if (op.iter) this.layers(node, node.count);
    else this.show(node);
  }

  /** Shows the first `count` applications of an `iter` operator, which may span several nodes. */
  private layers(node: Node, count: bigint): void {
    const { marks } = this;
    const own = count < node.count ? count : node.count;
    const before = marks.shown.has(node) ? (marks.layers.get(node) ?? node.count) : 0n;
    const fresh = own > before || marks.shown.of(node) < this.now;
    if (own > before) {
      if (own < node.count) marks.layers.set(node, own);
      else if (before > 0n) marks.layers.delete(node);
    }
    this.show(node);
    const { origin } = node;
    if (fresh && (origin?.kind === 'peel' || origin?.kind === 'copy')) {
      const skipped = origin.kind === 'peel' ? origin.skipped : 0n;
      this.need({ kind: 'layers', edge: origin.edge, node: origin.node, count: skipped + own });
    }
    if (count > own) {
      const [inner] = node.args;
      this.need({ kind: 'layers', edge: inner, node: finalOf(inner), count: count - own });
    }
  }
}
