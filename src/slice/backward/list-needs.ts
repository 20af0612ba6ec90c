import type { Statement } from '../../term/theory.js';
import { INITIAL, type Node } from '../../trace/node.js';
import { ListWalk } from '../list-walk.js';
import { PRECAUTION, type Agenda, type Demand } from './agenda.js';

/** Beyond this many elements of a set, keeping them all apart costs more than keeping them whole. */
const MOST_COMPARED = 200;

/** What is needed so that no equation disturbs the chosen elements of one list. */
interface Survival {
  readonly elements: Set<number>;
  readonly refuted: Set<Statement>;
}

/** No step looks at a queue while it is empty, which only keeps others from being served first. */
const forEmptyPart = (demand: Demand): Demand => (demand.role === 'cause' ? PRECAUTION : demand);

/** Needs on flat lists. Each goes only to the part that it concerns, so that the steps that made the others can be dropped. */
export class ListNeeds {
  private readonly survivals = new Map<Node, Survival>();
  private readonly walk: ListWalk<Demand>;

  constructor(private readonly agenda: Agenda) {
    const { marks, graph } = agenda;
    this.walk = new ListWalk<Demand>(graph, {
      read: (read, demand) => agenda.need(read, demand),
      part(list, part, demand) {
        const fresh = marks.pick(list, part, demand.time);
        if (fresh) agenda.show(list, demand);
        return fresh;
      },
      empty(edge, beside, demand) {
        agenda.need({ kind: 'whole', edge }, beside ? forEmptyPart(demand) : demand);
      },
      single(list, edge, beside, demand) {
        // Beside a place, a neighbour's own read says what it is, unless a step may not have put it
        // there. The parts of a redex that is whole anyway, such as a sum, need no sorts either.
        if (beside ? edge.origin?.kind === 'slot' : !marks.whole.has(list))
          agenda.need({ kind: 'oneElement', edge, op: list.op }, demand);
      },
    });
  }

  element(list: Node, index: number, demand: Demand): void {
    const { agenda } = this;
    if (agenda.marks.nothingElse.of(list) >= demand.time) return;
    if (agenda.needsReason(list)) this.survive(list, index, demand);
    this.walk.element(list, index, demand);
  }

  part(list: Node, part: number, demand: Demand): void {
    this.walk.part(list, part, demand);
  }

  nothingBefore(list: Node, index: number, wanted: Demand): void {
    const { marks } = this.agenda;
    const demand = list.size === 0 ? forEmptyPart(wanted) : wanted;
    const places = marks.nothingBefore.get(list) ?? new Set<number>();
    if (places.has(index) || marks.nothingElse.has(list)) return;
    marks.nothingBefore.set(list, places.add(index));
    this.agenda.show(list, demand);
    this.walk.nothingBefore(list, index, demand);
  }

  nothingElse(list: Node, demand: Demand): void {
    const { agenda } = this;
    if (!agenda.marks.nothingElse.extend(list, demand.time)) return;
    agenda.show(list, demand);
    this.walk.nothingElse(list, demand);
    for (let i = 0; i < list.size && agenda.needsReason(list); i++) this.survive(list, i, demand);
  }

  /** The list is not empty. Returns the element that shows it. */
  some(list: Node, demand: Demand): Node {
    const { agenda } = this;
    const [index] = this.cheapest(list, 1);
    const item = agenda.graph.itemsOf(list)[index];
    this.element(list, index, demand);
    if (item.origin?.kind === 'slot') agenda.pass(item, demand);
    return item;
  }

  /** The list has two elements, so that its operator is on top. */
  several(list: Node, demand: Demand): void {
    const { agenda } = this;
    for (const index of this.cheapest(list, 2)) {
      agenda.need(
        { kind: 'oneElement', edge: agenda.graph.itemsOf(list)[index], op: list.op },
        demand,
      );
      this.element(list, index, demand);
    }
  }

  private survive(list: Node, index: number, demand: Demand): void {
    const { agenda } = this;
    const { refuter } = agenda;
    let survival = this.survivals.get(list);
    if (!survival)
      this.survivals.set(list, (survival = { elements: new Set(), refuted: new Set() }));
    const { elements, refuted } = survival;
    if (elements.has(index)) return;
    if (refuter.mergesDuplicates(list.op)) {
      const { graph } = agenda;
      const items = graph.itemsOf(list);
      if (elements.size > MOST_COMPARED) return agenda.need({ kind: 'whole', edge: list }, demand);
      for (const i of elements) {
        const [edge, other] = [items[i], items[index]];
        const equal = graph.termOf(edge) === graph.termOf(other);
        if (!equal) agenda.assume([{ kind: 'differ', edge, other }]);
        // Equal elements are left if only other values merge. One that never does stays apart from all.
        else if (!agenda.marks.isWhole(edge) || !agenda.marks.isWhole(other)) {
          const shown = agenda.marks.isWhole(edge) ? edge : other;
          agenda.assume(refuter.neverMerges(list.op, shown));
        }
      }
    }
    elements.add(index);
    agenda.assume(refuter.survives(list, index, refuted));
    // With no identity, the hole for the rest cannot be empty, so not all of it may merge into this element.
    if (elements.size === 1 && !list.op.identity && refuter.mergesDuplicates(list.op))
      this.several(list, PRECAUTION);
  }

  /** The elements that add least to the slice: those it shows already, then those of state 0. */
  private cheapest(list: Node, count: number): number[] {
    const { marks, graph } = this.agenda;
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
