import type { Graph } from '../trace/graph.js';
import type { Node } from '../trace/node.js';

/** An argument of a list, and the index of its first element among the list's. */
export interface Part {
  readonly part: number;
  readonly offset: number;
}

const tables = new WeakMap<Node, Parts>();

/** Which argument of a list, each of which may be a list, holds which element. */
export class Parts {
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
export function partOf(graph: Graph, list: Node, index: number): Part {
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
