import { capacityOf, staticSort } from '../../term/lists.js';
import { SortSafety } from '../../term/sort-safety.js';
import { declaredSort, resultSort } from '../../term/sorts.js';
import { isKind, subsort, type Operator, type Rank, type Sort } from '../../term/types.js';
import type { Graph } from '../../trace/graph.js';
import {
  finalOf,
  INITIAL,
  isCollapsed,
  wholeShapeOf,
  type Node,
  type Step,
} from '../../trace/node.js';
import type { Agenda, Demand } from './agenda.js';
import type { ListNeeds } from './list-needs.js';
import type { Naming } from './naming.js';

/**
 * Needs for a value to have a sort. Declarations meet most of them, and pass them on to the holes
 * of state 0. What only reduction or a membership axiom gave becomes a guard, or keeps its steps.
 */
export class SortNeeds {
  private readonly graph: Graph;
  private readonly safety: SortSafety;
  private readonly partSorts = new Map<string, Sort | undefined>();

  constructor(
    private readonly agenda: Agenda,
    private readonly lists: ListNeeds,
    private readonly naming: Naming,
  ) {
    this.graph = agenda.graph;
    this.safety = SortSafety.of(this.graph.theory);
  }

  /** The value must have the sort, as it does in the real run. */
  require(edge: Node, sort: Sort, demand: Demand): void {
    const { agenda, graph } = this;
    const { marks, initial } = agenda;
    if (isKind(sort) || marks.isWhole(edge) || !marks.sorts.add(edge, sort)) return;
    const { origin } = edge;
    if (origin?.kind === 'slot') {
      // Without its step the place keeps its old content, which may serve as well.
      if (this.has(origin.old, sort) && !marks.keeps(edge.step as Step))
        this.need(origin.old, sort, demand);
      else agenda.pass(edge, demand);
      agenda.when(edge.step as Step, demand, (later) => this.need(edge.next as Node, sort, later));
    } else if (origin?.kind === 'peel') {
      this.peeled(edge, origin, sort, demand);
    } else if (origin?.kind === 'copy') {
      const source = origin.node;
      const serves = !source.next && graph.sorts.has(graph.ownTerm(source), sort);
      if (serves && !marks.shown.has(source)) this.need(origin.edge, sort, demand);
      else if (edge.op.assoc || edge.op.iter) agenda.need(wholeShapeOf(edge), demand);
      else agenda.need({ kind: 'matched', edge, node: edge }, demand);
      agenda.when(source, demand, (later) => this.fromSymbol(edge, sort, later));
    } else if (edge.is(INITIAL)) {
      const written = initial.termOf(edge);
      const declared = subsort(initial.sortOf(written), sort);
      if (declared && (written === graph.termOf(edge) || this.safety.throughout(written))) {
        agenda.when(edge, demand, (later) => this.fromSymbol(edge, sort, later));
      } else if (!agenda.isConcrete(demand) && !marks.shown.has(edge))
        this.constrain(edge, sort, demand);
      else {
        agenda.need(wholeShapeOf(edge), demand);
        this.fromSymbol(edge, sort, demand);
      }
    } else this.fromSymbol(edge, sort, demand);
  }

  /** The value must be exactly one element of a list of `op`. */
  oneElement(edge: Node, op: Operator, demand: Demand): void {
    const { graph, agenda } = this;
    if (agenda.marks.isWhole(edge)) return;
    let best: Sort | undefined;
    for (const sort of graph.sortOf(edge).supersorts) {
      const { many, none } = capacityOf(graph.theory, op, sort);
      if (!many && !none && (!best || subsort(best, sort))) best = sort;
    }
    if (best) this.require(edge, best, demand);
    else agenda.need({ kind: 'symbol', edge, node: finalOf(edge) }, demand);
  }

  private need(edge: Node, sort: Sort, demand: Demand): void {
    this.agenda.need({ kind: 'sort', edge, sort }, demand);
  }

  private has(edge: Node, sort: Sort): boolean {
    if (isKind(sort)) return true;
    // An untaken branch has no value, only the sort that its declarations promise.
    if (!edge.value && !edge.is(INITIAL) && !edge.next)
      return this.rankFor(edge, sort, true) !== undefined;
    return this.graph.sorts.has(this.graph.termOf(edge), sort);
  }

  private constrain(edge: Node, sort: Sort, demand: Demand): void {
    const { agenda } = this;
    agenda.marks.guards.push({ kind: 'sort', edge, sort, role: demand.role });
    agenda.need({ kind: 'name', edge }, demand);
  }

  /** For a node whose own symbol is the same in every run that the slice covers. */
  private fromSymbol(node: Node, sort: Sort, demand: Demand): void {
    const { agenda } = this;
    const { next, op } = node;
    if (next && agenda.marks.follows(node)) return this.need(next, sort, demand);
    const list = op.assoc && node.value !== undefined && (!op.hook || node.args.length < 2);
    if (list ? this.fromParts(node, sort, demand) : this.fromRank(node, sort, true, demand)) return;
    if (!agenda.isConcrete(demand) && !list && this.naming.isSimple(node))
      return this.constrain(node, sort, demand);
    if (next && !(isCollapsed(node) && node.size === 0 && !op.identity)) {
      agenda.pass(node, demand);
      return this.need(next, sort, demand);
    }
    agenda.need(wholeShapeOf(node), demand);
    if (op.assoc ? this.fromElements(node, sort, demand) : this.fromRank(node, sort, false, demand))
      return;
    const step = agenda.derivation.evaluator
      .membershipsOf(node)
      .find(({ statement }) => subsort(statement?.sort as Sort, sort));
    if (step) agenda.keep(step, demand);
    else agenda.need({ kind: 'whole', edge: node }, demand);
  }

  private fromRank(node: Node, sort: Sort, mayReduce: boolean, demand: Demand): boolean {
    const domain = this.rankFor(node, sort, mayReduce);
    domain?.forEach((wanted, i) => this.need(node.args[i], wanted, demand));
    return domain !== undefined;
  }

  /** The loosest sorts for the arguments that give the node its sort by a declaration. */
  private rankFor(node: Node, sort: Sort, mayReduce: boolean): readonly Sort[] | undefined {
    const { op, args, count } = node;
    if (args.length < op.domain.length) return undefined;
    let best: readonly Sort[] | undefined;
    const consider = (rank: Rank, domain: readonly Sort[]): void => {
      if (best && !best.every((other, i) => subsort(other, domain[i]))) return;
      if (!args.every((arg, i) => this.has(arg, domain[i]))) return;
      if (!mayReduce || this.safety.keeps(op, rank, sort)) best = domain;
    };
    for (const rank of op.ranks) {
      const { range, domain } = rank;
      if (!subsort(range, sort)) continue;
      const nested = count > 1n || args.length > domain.length;
      if (nested && !subsort(range, domain[0])) continue;
      const spread =
        args.length > domain.length ? args.map((_, i) => domain[Math.min(i, 1)]) : domain;
      consider(rank, spread);
      if (op.comm && domain[0] !== domain[1]) consider(rank, spread.toReversed());
    }
    return best;
  }

  /** A list has the sort if all its parts have some sort, and perhaps one of them a tighter one. */
  private fromParts(list: Node, sort: Sort, demand: Demand): boolean {
    const { agenda, graph } = this;
    const { op } = list;
    const common = this.partSort(op, sort);
    if (!common) return false;
    const rewritten = list.next && !isCollapsed(list);
    const items = common === sort ? [] : graph.itemsOf(list);
    if (
      common !== sort &&
      (rewritten || items.length === 0 || !items.every((item) => this.has(item, sort)))
    )
      return false;
    if (!this.allParts(list, common, demand)) return false;
    agenda.marks.uniform.set(list, common);
    if (common !== sort) this.need(this.lists.some(list, demand), sort, demand);
    return true;
  }

  private allParts(list: Node, sort: Sort, demand: Demand): boolean {
    const { graph, agenda } = this;
    let owner = list;
    if (list.origin?.kind === 'sublist') {
      const { edge, node } = list.origin;
      if (edge !== node || !node.next || isCollapsed(node)) {
        if (!graph.sorts.has(graph.ownTerm(node), sort)) return false;
        this.need(edge, sort, demand);
        return true;
      }
      // The list was a redex, so its edge leads on to some other value.
      owner = node;
    }
    if (!owner.args.every((part) => this.has(part, sort))) return false;
    if (owner.origin?.kind === 'copy')
      agenda.need({ kind: 'nothingElse', edge: owner, node: owner }, demand);
    for (const part of owner.args) this.need(part, sort, demand);
    return true;
  }

  /** A sort for every part of a list that, with one element of `sort` if they differ, gives `sort`. */
  private partSort(op: Operator, sort: Sort): Sort | undefined {
    const key = `${op.id} ${sort.id}`;
    if (this.partSorts.has(key)) return this.partSorts.get(key);
    const gives = (a: Sort, b: Sort, result: Sort): boolean =>
      subsort(resultSort(op, [a, b]), result);
    const identity = op.identity && op.identitySide === 'both' && staticSort(op.identity);
    const ranks = (range: Sort): Rank[] => op.ranks.filter((rank) => subsort(rank.range, range));
    const serves = (common: Sort): boolean =>
      !isKind(common) &&
      (!identity || subsort(identity, common)) &&
      gives(common, common, common) &&
      gives(sort, common, sort) &&
      gives(common, sort, sort) &&
      ranks(common).every((rank) => rank.domain.every((part) => subsort(part, common))) &&
      ranks(sort).every((rank) => this.safety.keeps(op, rank, sort));
    const byMembership = this.graph.theory
      .membershipsFor(op)
      .some((mb) => subsort(mb.sort as Sort, sort));
    const found = byMembership ? undefined : [sort, ...sort.supersorts].find(serves);
    this.partSorts.set(key, found);
    return found;
  }

  private fromElements(list: Node, sort: Sort, demand: Demand): boolean {
    const { graph } = this;
    const items = graph.itemsOf(list);
    const sorts = items.map((item) => graph.sortOf(item));
    if (!subsort(declaredSort(list.op, sorts), sort)) return false;
    items.forEach((item, i) => this.need(item, sorts[i], demand));
    return true;
  }

  /** What lies below an `iter` operator in a well-sorted term has the operator's argument sort. */
  private peeled(peel: Node, origin: { edge: Node; node: Node }, sort: Sort, demand: Demand): void {
    const { agenda } = this;
    const [{ domain, range }, ...overloads] = peel.op.ranks;
    const plain =
      overloads.length === 0 && !origin.node.next && !this.graph.events.concerns(peel.op);
    if (!plain || !subsort(range, sort) || !this.has(origin.edge, range)) {
      return agenda.need({ kind: 'whole', edge: peel }, demand);
    }
    if (!subsort(domain[0], sort))
      agenda.need({ kind: 'layers', edge: peel, node: peel, count: 1n }, demand);
    this.need(origin.edge, range, demand);
  }
}
