import type { Slice } from '../../slice/slice.js';
import type { SlicedTrace } from '../../slice/sliced-trace.js';
import { isCollector } from '../../term/lists.js';
import { subterms, variablesOf } from '../../term/store.js';
import { termsOf, type Statement, type Theory } from '../../term/theory.js';
import { isVariable, type Operator, type Term } from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import { finalOf, type Node } from '../../trace/node.js';
import { isName } from './components.js';

/** The holes that the claim ties or tests, but for those that only its precautions speak of. */
export function testedHoles({ condition }: Slice): Set<Operator> {
  const { fragments, precautions, start } = condition;
  return new Set([
    ...fragments.flatMap((each) => (precautions.has(each) ? [] : variablesOf(...termsOf(each)))),
    ...[...start.holes.values()].flatMap(({ variable, nodes }) =>
      nodes.length > 1 ? variable : [],
    ),
  ]);
}

/**
 * The values that say who acts in the kept rule steps. The claim may be silent about them: it holds
 * for anyone, and two copies of one value need no condition to be equal.
 */
export function tiedNodes({ derivation: { graph, steps }, kept }: SlicedTrace): Set<Node> {
  const known = new Map<Statement, readonly number[]>();
  const nodes = new Set<Node>();
  for (const state of kept) {
    const { kind, statement, bindings } = steps[state - 1];
    if (kind !== 'rule' || !statement) continue;
    if (!known.has(statement)) known.set(statement, tiedVariables(graph.theory, statement));
    for (const index of known.get(statement) ?? []) {
      const edge = bindings[index];
      if (edge && isName(graph.termOf(edge))) nodes.add(finalOf(edge));
    }
  }
  return nodes;
}

/** Those that the left-hand side repeats, and those that name something on both sides. */
function tiedVariables(theory: Theory, statement: Statement): number[] {
  const { left, right } = statement;
  const [seen, tied] = [new Set<Operator>(), new Set<Operator>()];
  const parts = [left];
  for (const part of parts) {
    if (isVariable(part)) (seen.has(part.op) ? tied : seen).add(part.op);
    else if (!part.ground) parts.push(...part.args);
  }
  const keysIn = (side: Term): Operator[] =>
    [side, ...subterms(side).flatMap(({ op, args }) => (op.assoc && op.comm ? args : []))]
      .filter(({ op, args }) => !op.assoc && !op.hook && args.length > 0)
      .flatMap(({ args: [key] }) =>
        key.op.hook || key.op.assoc || !isName(key) ? [] : variablesOf(key),
      );
  const made = keysIn(right);
  for (const key of keysIn(left)) if (made.includes(key)) tied.add(key);
  const rests = subterms(left).flatMap(({ op, args }) =>
    op.assoc ? args.filter((arg) => isCollector(theory, op, arg)).map((arg) => arg.op) : [],
  );
  return variablesIn(statement).flatMap((v, i) => (tied.has(v) && !rests.includes(v) ? i : []));
}
