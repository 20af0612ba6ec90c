import type { Theory } from '../term/theory.js';
import { isFrozen, type Sort } from '../term/types.js';
import type { Derivation, Observation } from '../trace/derivation.js';
import { finalOf, type Node, type Read } from '../trace/node.js';
import type { Test } from '../trace/replay/script.js';
import type { Obstacle } from '../trace/script.js';
import { siteRead } from '../why/deadlock.js';
import { Refuter } from '../why/refute.js';

const known = new WeakMap<Test, readonly Read[]>();

/** What the tests of the run's strategy read, up to a state. They chose the branch, so they are causes. */
export function observeTests(derivation: Derivation, last: number): Observation[] {
  return derivation.tests
    .filter(({ state }) => state <= last)
    .map(({ state, test }) => {
      if (!known.has(test)) known.set(test, readsOf(derivation, test));
      return { state, reads: known.get(test) as Read[], indirect: true };
    });
}

function readsOf(derivation: Derivation, { action, subject, reads }: Test): readonly Read[] {
  if (action.kind !== 'fails') return reads;
  const reasons = action.obstacles?.flatMap((obstacle) =>
    whyNowhere(derivation, obstacle, subject),
  );
  return [...reads, ...(reasons ?? [{ kind: 'whole', edge: subject }])];
}

/** The kinds whose terms can have a subterm of that kind. */
function kindsAbove({ signature }: Theory, kind: Sort): Set<Sort> {
  const kinds = new Set([kind]);
  const builds = signature.operators.filter((op) => !op.hook || op.ranks.some(({ ctor }) => ctor));
  for (const inner of kinds)
    for (const op of builds) if (op.domain.includes(inner)) kinds.add(op.kind);
  return kinds;
}

function whyNowhere(
  derivation: Derivation,
  { statement, where }: Obstacle,
  root: Node,
): readonly Read[] {
  const { graph } = derivation;
  const refuter = Refuter.of(derivation);
  const { left } = statement;
  if (where === 'top')
    return finalOf(root).op.kind === left.op.kind
      ? refuter.neverApplies(statement, finalOf(root)).concat(reach(root))
      : [];
  const live = kindsAbove(graph.theory, left.op.kind);
  const reads: Read[] = [];
  const sites = new Set([root]);
  for (const edge of sites) {
    const node = finalOf(edge);
    const { op } = node;
    if (!live.has(op.kind)) continue;
    reads.push(siteRead(graph, edge, node));
    if (op.kind === left.op.kind)
      for (const read of refuter.neverApplies(statement, node)) reads.push(read);
    graph.childrenOf(node).forEach((child, i) => {
      if (where === 'anywhere' || !isFrozen(op, i)) sites.add(child);
    });
  }
  return reads;
}

const reach = (edge: Node): Read => ({ kind: 'symbol', edge, node: finalOf(edge) });
