import type { Statement } from '../../term/theory.js';
import { indexIn, INITIAL, listAt, type Node } from '../../trace/node.js';
import { Refuter } from '../../why/refute.js';
import { partOf, Parts } from '../parts.js';
import type { Slicer } from './backward.js';

/** Beyond this many elements of a set, keeping them all apart costs more than keeping them whole. */
const MOST_COMPARED = 200;

/** What is needed so that no equation disturbs the chosen elements of one list. */
interface Survival {
  readonly elements: Set<number>;
  readonly refuted: Set<Statement>;
}

/**
 * Needs on flat lists. A list is made of parts, some of them lists themselves, and a need on one
 * element goes only to the part that holds it. So the steps that made the others can be dropped.
 */
export class ListNeeds {
  private readonly survivals = new Map<Node, Survival>();
  private readonly deferred: [Node, number][] = [];

  constructor(private readonly slicer: Slicer) {}

  /** Follows the element back through the lists that carried it, which may be one for every step. */
  element(list: Node, index: number): void {
    const { slicer } = this;
    const { marks, graph, now } = slicer;
    while (marks.nothingElse.of(list) < now) {
      const { origin, args, op } = list;
      if (slicer.needsReason(list)) this.survive(list, index);
      if (origin?.kind === 'sublist') {
        if (!this.pick(list, index)) return;
        slicer.reach(origin.edge, origin.node);
        index = indexIn(origin, index);
        list = origin.node;
        continue;
      }
      const { part, offset } = partOf(graph, list, index);
      this.pick(list, part);
      if (origin?.kind === 'copy')
        this.forward('element', origin, origin.node.args === args ? index : part);
      const inner = listAt(args[part], op);
      if (!inner) return;
      slicer.reach(args[part], inner);
      list = inner;
      index -= offset;
    }
  }

  /** Nothing lies between an element of an ordered list and the one before it. */
  nothingBefore(list: Node, index: number): void {
    const { slicer } = this;
    const { marks } = slicer;
    const nothingBefore = marks.nothingBefore.get(list) ?? new Set<number>();
    if (nothingBefore.has(index) || marks.nothingElse.has(list)) return;
    marks.nothingBefore.set(list, nothingBefore.add(index));
    slicer.show(list);
    const { origin, args, op } = list;
    if (origin?.kind === 'sublist') {
      return this.forward('nothingBefore', origin, (origin.indices as number) + index);
    }
    if (origin?.kind === 'copy')
      slicer.need({ kind: 'nothingElse', edge: origin.edge, node: origin.node });
    for (const { part, offset } of Parts.of(slicer.graph, list).around(index)) {
      const edge = args[part];
      const inner = listAt(edge, op);
      this.pick(list, part);
      if (inner) this.forward('nothingBefore', { edge, node: inner }, index - offset);
      else if (slicer.graph.sizeIn(op, edge) === 0) slicer.need({ kind: 'whole', edge });
      else if (edge.origin?.kind === 'slot') slicer.need({ kind: 'oneElement', edge, op });
    }
  }

  nothingElse(list: Node): void {
    const { slicer } = this;
    const { marks, graph } = slicer;
    if (!marks.nothingElse.extend(list, slicer.now)) return;
    slicer.show(list);
    const { origin, args, op, size } = list;
    if (origin?.kind === 'sublist') {
      if (origin.open && (op.comm || size === origin.node.size)) {
        return slicer.need({ kind: 'nothingElse', edge: origin.edge, node: origin.node });
      }
      for (let i = 0; i < size; i++) {
        slicer.need({ kind: 'oneElement', edge: args[i], op });
        this.forward('element', origin, indexIn(origin, i));
      }
      for (let i = origin.open ? 0 : 1; !op.comm && i < size + (origin.open ? 1 : 0); i++) {
        this.forward('nothingBefore', origin, (origin.indices as number) + i);
      }
      return;
    }
    if (origin?.kind === 'copy')
      slicer.need({ kind: 'nothingElse', edge: origin.edge, node: origin.node });
    if (origin?.kind === 'update')
      for (const index of origin.sources) if (index >= 0) this.forward('element', origin, index);
    // The parts of a redex that is whole anyway, such as a sum, need no sorts to count them by.
    const whole = marks.whole.has(list);
    for (const edge of args) {
      const inner = listAt(edge, op);
      if (inner) slicer.need({ kind: 'nothingElse', edge, node: inner });
      else if (graph.sizeIn(op, edge) === 0) slicer.need({ kind: 'whole', edge });
      else if (!whole) slicer.need({ kind: 'oneElement', edge, op });
    }
    for (let i = 0; i < size && slicer.needsReason(list); i++) this.survive(list, i);
  }

  /** The list is not empty. Returns the element that shows it. */
  some(list: Node): Node {
    const { slicer } = this;
    const [index] = this.cheapest(list, 1);
    const item = slicer.graph.itemsOf(list)[index];
    this.element(list, index);
    if (item.origin?.kind === 'slot') slicer.pass(item);
    return item;
  }

  /** The list has two elements, so that its operator is on top. */
  several(list: Node): void {
    const { slicer } = this;
    for (const index of this.cheapest(list, 2)) {
      slicer.need({ kind: 'oneElement', edge: slicer.graph.itemsOf(list)[index], op: list.op });
      this.element(list, index);
    }
  }

  /** As `pick`, once the needs in hand are met. It keeps a deep term from deepening the stack. */
  pickLater(list: Node, part: number): void {
    if (this.slicer.marks.pickOf(list, part) < 0) this.deferred.push([list, part]);
  }

  /** Returns false if there was nothing to do. */
  flush(): boolean {
    const next = this.deferred.pop();
    if (next) this.pick(...next);
    return next !== undefined;
  }

  /** Returns false if the part was needed for that long already. */
  private pick(list: Node, part: number): boolean {
    const { slicer } = this;
    const { marks, now } = slicer;
    if (!marks.pick(list, part, now)) return false;
    slicer.show(list);
    const { origin } = list;
    if (origin?.kind === 'update' && origin.sources[part] >= 0)
      this.forward('element', origin, origin.sources[part]);
    return true;
  }

  private forward(
    kind: 'element' | 'nothingBefore',
    { edge, node }: { edge: Node; node: Node },
    index: number,
  ): void {
    this.slicer.need({ kind, edge, node, index });
  }

  private survive(list: Node, index: number): void {
    const { slicer } = this;
    const refuter = Refuter.of(slicer.derivation);
    let survival = this.survivals.get(list);
    if (!survival)
      this.survivals.set(list, (survival = { elements: new Set(), refuted: new Set() }));
    const { elements, refuted } = survival;
    if (elements.has(index)) return;
    if (refuter.mergesDuplicates(list.op)) {
      const { graph } = slicer;
      const items = graph.itemsOf(list);
      if (elements.size > MOST_COMPARED) return slicer.need({ kind: 'whole', edge: list });
      for (const i of elements) {
        if (graph.termOf(items[i]) === graph.termOf(items[index])) continue;
        slicer.assume([{ kind: 'differ', edge: items[i], other: items[index] }]);
      }
    }
    elements.add(index);
    slicer.assume(refuter.survives(list, index, refuted));
  }

  /** The elements that add least to the slice: those it shows already, then those of state 0. */
  private cheapest(list: Node, count: number): number[] {
    const { marks, graph } = this.slicer;
    const items = graph.itemsOf(list);
    const cost = (item: Node): number =>
      marks.shown.has(item.value ?? item) || marks.sorts.has(item) ? 0 : item.is(INITIAL) ? 1 : 2;
    const chosen: number[] = [];
    for (let level = 0; level <= 2; level++) {
      for (let i = 0; i < items.length && chosen.length < count; i++) {
        if (cost(items[i]) === level) chosen.push(i);
      }
    }
    return chosen;
  }
}
