import type { Statement } from '../term/theory.js';
import type { Operator, Term } from '../term/types.js';
import { Bindings, variablesIn } from '../trace/bindings.js';
import type { Derivation, Observation } from '../trace/derivation.js';
import { claimsFinal, factsOf, type Goal } from '../trace/goal.js';
import { finalOf, type Node, type Read, type Step } from '../trace/node.js';
import { Alignment } from '../trace/replay/align.js';
import { whyFinal } from '../why/deadlock.js';
import { Refuter } from '../why/refute.js';

const observed = new WeakMap<Derivation, readonly Observation[]>();

/** What the run's goal read: the search's pattern and condition, or the propositions that fail the formula. */
export function observeGoal(derivation: Derivation): readonly Observation[] {
  const { graph, lastState, recording } = derivation;
  const { goal, course } = recording;
  const known = observed.get(derivation);
  if (!goal || known) return known ?? [];
  const ending = course.kind === 'path' ? course.path.ending : undefined;
  graph.purpose = 'criterion';
  const observations: Observation[] =
    goal.kind === 'search'
      ? [{ state: lastState, reads: solutionReads(derivation, goal) }]
      : factsOf(goal, ending).map(({ state, proposition }) => ({
          state,
          reads: [
            propositionRead(derivation, goal.satisfies, derivation.rootOf(state), proposition),
          ],
        }));
  graph.purpose = 'state';
  if (claimsFinal(goal, ending)) {
    observations.push({
      state: lastState,
      reads: whyFinal(graph, Refuter.of(derivation), derivation.rootOf(lastState)),
      indirect: true,
    });
  }
  observed.set(derivation, observations);
  return observations;
}

function solutionReads(
  derivation: Derivation,
  { pattern, condition, substitution }: Goal & { kind: 'search' },
): Read[] {
  const { graph, evaluator } = derivation;
  const statement = {
    left: pattern,
    right: pattern,
    condition,
    groups: new Map(),
  } as unknown as Statement;
  const guide = { binding: (variable: Operator): Term => substitution.get(variable) as Term };
  const bound = new Bindings(variablesIn(statement));
  const alignment = new Alignment(graph, guide, bound);
  const root = derivation.rootOf(derivation.lastState);
  if (!alignment.match(pattern, root)) return [{ kind: 'whole', edge: root }];
  const { reads } = alignment;
  const match = {
    statement,
    alignment,
    bound,
    bindings: bound.edges,
    reads,
    premises: [],
    shared: undefined,
  };
  evaluator.drive(evaluator.condition(match, guide, Infinity));
  return [...reads, ...(match.premises as Step['premises']).flatMap((premise) => premise.reads)];
}

function propositionRead(
  { graph, evaluator }: Derivation,
  satisfies: Operator,
  state: Node,
  proposition: Term,
): Read {
  const edge = graph.node(satisfies, [state, evaluator.builder.tree(proposition)]);
  evaluator.drive(edge);
  return { kind: 'symbol', edge, node: finalOf(edge) };
}
