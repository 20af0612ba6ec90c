import type { Graph } from '../trace/graph.js';
import { indexIn, listAt, type Node, type Read } from '../trace/node.js';

/** Takes what a fact about a list rests on, one list further back. */
export interface ListVisitor<C> {
  read(read: Read, context: C): void;
  /** The fact concerns this argument of the list. False if the visitor has followed it before. */
  part(list: Node, part: number, context: C): boolean;
  /** An argument that is no list adds just one element, or none, `beside` a place or to the whole list. */
  single(list: Node, edge: Node, beside: boolean, context: C): void;
  empty(edge: Node, beside: boolean, context: C): void;
}

/**
 * The one place that knows where the elements of a list come from. A list is made of parts, some of
 * them lists themselves, and a fact about one element rests only on the part that holds it.
 */
export class ListWalk<C> {
  constructor(
    private readonly graph: Graph,
    private readonly visitor: ListVisitor<C>,
  ) {}

  element(list: Node, index: number, context: C): void {
    const { origin, args, op } = list;
    if (origin?.kind === 'sublist') {
      if (this.part(list, index, context))
        this.at('element', origin, indexIn(origin, index), context);
      return;
    }
    const { part, offset } = partOf(this.graph, list, index);
    this.part(list, part, context);
    if (origin?.kind === 'copy')
      this.at('element', origin, origin.node.args === args ? index : part, context);
    const inner = listAt(args[part], op);
    if (inner) this.at('element', { edge: args[part], node: inner }, index - offset, context);
  }

  /** Nothing lies between an element of an ordered list and the one before it. */
  nothingBefore(list: Node, index: number, context: C): void {
    const { origin, args, op } = list;
    if (origin?.kind === 'sublist')
      return this.at('nothingBefore', origin, indexIn(origin, index), context);
    if (origin?.kind === 'copy') this.all(origin, context);
    for (const { part, offset } of Parts.of(this.graph, list).around(index)) {
      const edge = args[part];
      const inner = listAt(edge, op);
      this.part(list, part, context);
      if (inner) this.at('nothingBefore', { edge, node: inner }, index - offset, context);
      else this.count(list, edge, true, context);
    }
  }

  nothingElse(list: Node, context: C): void {
    const { origin, args, op, size } = list;
    if (origin?.kind === 'sublist') {
      if (origin.open && (op.comm || size === origin.node.size)) return this.all(origin, context);
      for (let i = 0; i < size; i++) {
        this.visitor.read({ kind: 'oneElement', edge: args[i], op }, context);
        this.at('element', origin, indexIn(origin, i), context);
      }
      const margin = origin.open ? 0 : 1;
      for (let i = margin; !op.comm && i <= size - margin; i++)
        this.at('nothingBefore', origin, indexIn(origin, i), context);
      return;
    }
    if (origin?.kind === 'copy') this.all(origin, context);
    if (origin?.kind === 'update')
      for (const index of origin.sources)
        if (index >= 0) this.at('element', origin, index, context);
    for (const edge of args) {
      const inner = listAt(edge, op);
      if (inner) this.all({ edge, node: inner }, context);
      else this.count(list, edge, false, context);
    }
  }

  /** An argument that a rule updated is there only if the element that it was is. */
  part(list: Node, part: number, context: C): boolean {
    if (!this.visitor.part(list, part, context)) return false;
    const { origin } = list;
    if (origin?.kind === 'update' && origin.sources[part] >= 0)
      this.at('element', origin, origin.sources[part], context);
    return true;
  }

  private at(
    kind: 'element' | 'nothingBefore',
    { edge, node }: Source,
    index: number,
    context: C,
  ): void {
    this.visitor.read({ kind, edge, node, index }, context);
  }

  private all({ edge, node }: Source, context: C): void {
    this.visitor.read({ kind: 'nothingElse', edge, node }, context);
  }

  private count(list: Node, edge: Node, beside: boolean, context: C): void {
    if (this.graph.sizeIn(list.op, edge) === 0) this.visitor.empty(edge, beside, context);
    else this.visitor.single(list, edge, beside, context);
  }
}

/** An earlier list, and the edge that leads to it. */
interface Source {
  readonly edge: Node;
  readonly node: Node;
}

/** An argument of a list, and the index of its first element among the list's. */
interface Part {
  readonly part: number;
  readonly offset: number;
}

const tables = new WeakMap<Node, Parts>();

/** Which argument of a list, each of which may be a list, holds which element. */
class Parts {
  private readonly offsets = [0];

  static of(graph: Graph, list: Node): Parts {
    let parts = tables.get(list);
    if (!parts) tables.set(list, (parts = new Parts(graph, list)));
    return parts;
  }

  private constructor(graph: Graph, { op, args }: Node) {
    args.forEach((arg, i) => this.offsets.push(this.offsets[i] + graph.sizeIn(op, arg)));
  }

  find(index: number): Part {
    const { offsets } = this;
    let [low, high] = [0, offsets.length - 2];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (offsets[middle + 1] > index) high = middle;
      else low = middle + 1;
    }
    return { part: low, offset: offsets[low] };
  }

  /** The parts that touch the place just before an element. */
  *around(index: number): Generator<Part> {
    const { offsets } = this;
    let part = index === 0 ? 0 : this.find(index - 1).part;
    for (; part < offsets.length - 1 && offsets[part] <= index; part++)
      yield { part, offset: offsets[part] };
  }
}

/** As `Parts.find`. Most lists have a few parts, and need no table. */
function partOf(graph: Graph, list: Node, index: number): Part {
  const { args, op } = list;
  if (args.length > 8) return Parts.of(graph, list).find(index);
  let part = 0;
  let offset = 0;
  for (; part < args.length - 1; part++) {
    const size = graph.sizeIn(op, args[part]);
    if (offset + size > index) break;
    offset += size;
  }
  return { part, offset };
}
