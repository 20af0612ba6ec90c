import { finalOf, type Node, type Read } from '../../trace/node.js';
import { difference } from '../../why/clash.js';
import type { Agenda, Demand, Need } from './agenda.js';
import { ListNeeds } from './list-needs.js';
import { Naming } from './naming.js';
import { SortNeeds } from './sort-needs.js';

/** Meets needs. Each is met by marks, by a guard, or by needs on earlier nodes. */
export class Needs {
  readonly naming: Naming;
  private readonly lists: ListNeeds;
  private readonly sorts: SortNeeds;
  private readonly meetOne = this.dispatch.bind(this);

  constructor(private readonly agenda: Agenda) {
    this.lists = new ListNeeds(agenda);
    this.naming = new Naming(agenda);
    this.sorts = new SortNeeds(agenda, this.lists, this.naming);
  }

  meet(needs: readonly Need[], demand: Demand): void {
    const { agenda, meetOne } = this;
    agenda.drain(meetOne);
    for (let i = 0; i < needs.length; i++) {
      this.dispatch(needs[i], demand);
      agenda.drain(meetOne);
    }
  }

  /**
   * Meets the reads of a step, but for those that tie two values. If they are a statement's match,
   * a symbol among them does not put all its arguments to use.
   */
  meetUntied(reads: readonly Read[], demand: Demand, match: boolean): void {
    for (let i = 0; i < reads.length; i++) {
      const read = reads[i];
      if (match && read.kind === 'symbol') this.symbol(read.edge, read.node, demand, true);
      else if (read.kind !== 'same') this.dispatch(read, demand);
      this.agenda.drain(this.meetOne);
    }
  }

  private symbol(edge: Node, node: Node, demand: Demand, matched: boolean): void {
    this.agenda.reach(edge, node, demand);
    if (node.op.assoc) this.lists.several(node, demand);
    else if (node.op.iter) this.layers(node, 1n, demand);
    else this.agenda.show(node, demand, matched);
  }

  private dispatch(need: Need, demand: Demand): void {
    const { agenda } = this;
    const { edge } = need;
    switch (need.kind) {
      case 'symbol':
      case 'matched':
        return this.symbol(edge, need.node, demand, need.kind === 'matched');
      case 'layers':
        agenda.reach(edge, need.node, demand);
        return this.layers(need.node, need.count, demand);
      case 'element':
      case 'nothingBefore':
        agenda.reach(edge, need.node, demand);
        return this.lists[need.kind](need.node, need.index, demand);
      case 'nothingElse':
      case 'some':
        agenda.reach(edge, need.node, demand);
        return void this.lists[need.kind](need.node, demand);
      case 'part':
        return this.lists.part(edge, need.part, demand);
      case 'oneElement':
        return agenda.sound ? this.sorts.oneElement(edge, need.op, demand) : undefined;
      case 'sort':
        return agenda.sound ? this.sorts.require(edge, need.sort, demand) : undefined;
      case 'whole':
        return this.whole(edge, demand);
      case 'name':
        return this.naming.name(edge, demand);
      case 'test':
        if (agenda.isConcrete(demand)) return this.whole(edge, demand);
        agenda.marks.guards.push({ kind: 'test', edge, role: demand.role });
        return this.naming.name(edge, demand);
      default:
        return this.compare(need.kind, edge, need.other, demand);
    }
  }

  private compare(
    kind: 'same' | 'differ' | 'equal' | 'unequal',
    edge: Node,
    other: Node,
    demand: Demand,
  ): void {
    const { agenda, naming } = this;
    const { marks, graph } = agenda;
    const observed = demand.role === 'origin';
    const known = (value: Node): boolean => marks.isWhole(value);
    if (kind === 'differ' || kind === 'unequal') {
      const stated =
        kind === 'unequal' &&
        !agenda.isConcrete(demand) &&
        graph.theory.signature.polymorph('_=/=_');
      if (!stated || !naming.isSmall(edge) || !naming.isSmall(other)) {
        return agenda.needAll(difference(graph, edge, other, known), demand);
      }
    } else if (
      kind === 'same' ? observed || known(edge) || known(other) : agenda.isConcrete(demand)
    ) {
      this.whole(edge, demand);
      this.whole(other, demand);
      if (kind === 'same' && !observed)
        agenda.needAll(
          [
            { kind: 'name', edge },
            { kind: 'name', edge: other },
          ],
          demand,
        );
      return;
    }
    marks.guards.push({
      kind: kind === 'unequal' ? kind : 'equal',
      edge,
      other,
      role: demand.role,
    });
    naming.name(edge, demand);
    naming.name(other, demand);
  }

  private whole(edge: Node, demand: Demand): void {
    const { agenda } = this;
    const node = finalOf(edge);
    agenda.reach(edge, node, demand);
    const { op, args } = node;
    if (args.length === 0) return agenda.show(node, demand);
    if (!agenda.marks.whole.extend(node, demand.time)) return;
    for (let i = 0; i < args.length; i++) agenda.need({ kind: 'whole', edge: args[i] }, demand);
    if (op.assoc) this.lists.nothingElse(node, demand);
    else if (op.iter) this.layers(node, node.count, demand);
    else agenda.show(node, demand);
  }

  /** Shows the first `count` applications of an `iter` operator, which may span several nodes. */
  private layers(node: Node, count: bigint, demand: Demand): void {
    const { agenda } = this;
    const { marks } = agenda;
    const own = count < node.count ? count : node.count;
    const before = marks.shown.has(node) ? (marks.layers.get(node) ?? node.count) : 0n;
    const fresh = own > before || marks.shown.of(node) < demand.time;
    if (own > before) {
      if (own < node.count) marks.layers.set(node, own);
      else if (before > 0n) marks.layers.delete(node);
    }
    agenda.show(node, demand);
    const { origin } = node;
    if (fresh && (origin?.kind === 'peel' || origin?.kind === 'copy')) {
      const skipped = origin.kind === 'peel' ? origin.skipped : 0n;
      agenda.need(
        { kind: 'layers', edge: origin.edge, node: origin.node, count: skipped + own },
        demand,
      );
    }
    if (count > own) {
      const [inner] = node.args;
      agenda.need(
        { kind: 'layers', edge: inner, node: finalOf(inner), count: count - own },
        demand,
      );
    }
  }
}
