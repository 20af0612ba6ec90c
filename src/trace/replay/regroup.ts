import type { Event } from '../events.js';
import type { Graph } from '../graph.js';
import { SUSPENDED, type Node } from '../node.js';
import type { Split } from './align.js';

/** The elements of a list that a step takes, as the old content of its slot. */
export function takenFrom(graph: Graph, { edge, node }: Split, matched: readonly number[]): Node {
  return graph.sublist(edge, node, node.op.comm ? matched : matched[0], matched.length, false);
}

/** The elements that a rule matches and gives back, if any. They are never reduced by themselves. */
export function carried(graph: Graph, split: Split, common: readonly number[]): Node[] {
  if (common.length === 0) return [];
  const group = takenFrom(graph, split, common);
  if (!split.node.is(SUSPENDED)) group.flags &= ~SUSPENDED;
  return [group];
}

/** The elements that a step leaves alone: of a multiset one group, of an ordered list those on each side. */
function groupsAround(
  graph: Graph,
  { edge, node }: Split,
  matched: readonly number[],
  event: Event,
): Node[] {
  const { op, size } = node;
  const groups: Node[] = [];
  if (op.comm) {
    const gone = new Uint8Array(size);
    for (const index of matched) gone[index] = 1;
    const rest = new Array<number>(size - matched.length);
    for (let i = 0, count = 0; i < size; i++) if (!gone[i]) rest[count++] = i;
    groups.push(graph.sublist(edge, node, rest, rest.length, true));
  } else {
    const end = matched[0] + matched.length;
    groups.push(
      graph.sublist(edge, node, 0, matched[0], true),
      graph.sublist(edge, node, end, size - end, true),
    );
  }
  // Maude reduces the untouched elements by themselves only if it built them as a group.
  for (const group of groups) {
    if (!group.is(SUSPENDED) || node.is(SUSPENDED)) continue;
    if (!event.groups?.().includes(graph.ownTerm(group))) group.flags &= ~SUSPENDED;
  }
  return groups;
}

/** An empty group is kept if it can be, since a sliced run may have elements in it. */
const counts = (group: Node): boolean => group.size > 0 || group.op.identity !== undefined;

export const untouched = (...args: Parameters<typeof groupsAround>): Node[] =>
  groupsAround(...args).filter(counts);

/** The list that is left when `slot` takes the place of the `matched` elements of a split. */
export function regroup(
  graph: Graph,
  split: Split,
  matched: readonly number[],
  slot: Node,
  event: Event,
): Node {
  const [before, ...after] = groupsAround(graph, split, matched, event);
  return graph.node(split.node.op, [...[before].filter(counts), slot, ...after.filter(counts)]);
}
