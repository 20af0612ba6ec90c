import type { Slice } from '../../slice/slice.js';
import type { Derivation } from '../../trace/derivation.js';
import { finalOf, type Node } from '../../trace/node.js';

/**
 * The kept rule steps that wrote a symbol of the data which the user picked out of a state, each by
 * the state that it leads to. A step that only carried the data along, or led up to them, is none.
 */
export function makersOf({ derivation, criteria, observations, kept }: Slice): number[] {
  const picked = criteria.every(
    (one) => one.kind === 'pattern' || (one.kind === 'position' && one.position.path.length > 0),
  );
  if (!picked || derivation.equational) return [];
  const nodes = new Set<Node>();
  for (const { reads } of observations)
    for (const read of reads) if (read.kind === 'whole') nodes.add(finalOf(read.edge));
  const states = new Set<number>();
  for (const node of nodes) {
    if (!node.origin && !node.op.assoc) states.add(stateAt(derivation, node.born));
    for (const child of derivation.graph.childrenOf(node)) nodes.add(finalOf(child));
  }
  return kept.filter((state) => states.has(state));
}

/** The first state that is reached once `time` steps of any kind have been taken. */
function stateAt(derivation: Derivation, time: number): number {
  let [low, high] = [0, derivation.lastState];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (derivation.timeOf(middle) < time) low = middle + 1;
    else high = middle;
  }
  return low;
}
