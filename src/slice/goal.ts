import { whyLoopCloses } from '../ltl/loop.js';
import type { Statement } from '../term/theory.js';
import type { Operator, Term } from '../term/types.js';
import { Bindings, variablesIn } from '../trace/bindings.js';
import type { Derivation, Observation } from '../trace/derivation.js';
import { claimsFinal, factsOf, type Fact, type FormulaGoal, type Goal } from '../trace/goal.js';
import { finalOf, type Node, type Read, type Step } from '../trace/node.js';
import { Alignment } from '../trace/replay/align.js';
import { whyFinal } from '../why/deadlock.js';
import { Refuter } from '../why/refute.js';

const observed = new WeakMap<Derivation, readonly Observation[]>();

/** What the run's goal read: the search's pattern and condition, or all that makes the formula fail. */
export function observeGoal(derivation: Derivation): readonly Observation[] {
  const { graph, lastState, recording } = derivation;
  const { goal } = recording;
  const known = observed.get(derivation);
  if (!goal || known) return known ?? [];
  graph.purpose = 'criterion';
  const observations: Observation[] =
    goal.kind === 'search'
      ? [{ state: lastState, reads: solutionReads(derivation, goal) }]
      : violationReads(derivation, goal);
  graph.purpose = 'state';
  if (claimsFinal(goal)) {
    observations.push({
      state: lastState,
      reads: whyFinal(graph, Refuter.of(derivation), derivation.rootOf(lastState)),
      indirect: true,
    });
  }
  observed.set(derivation, observations);
  return observations;
}

/** The facts, the steps that must lie between them, and why the loop closes. */
function violationReads(derivation: Derivation, goal: FormulaGoal): Observation[] {
  const { forever, lastState, steps } = goal.violation;
  const observations = factsOf(goal).map((fact): Observation => {
    const edge = evaluationOf(derivation, goal, fact);
    return { state: fact.state, reads: [{ kind: 'symbol', edge, node: finalOf(edge) }] };
  });
  if (steps.length > 0) {
    const state = steps[steps.length - 1];
    observations.push({ state, reads: [], steps: steps.map((i) => derivation.steps[i - 1]) });
  }
  if (forever?.kind === 'loop') {
    const [start, end] = [forever.to, lastState].map((state) => derivation.rootOf(state));
    const { atStart, atEnd } = whyLoopCloses(
      derivation.graph,
      start,
      end,
      derivation.timeOf(forever.to),
    );
    observations.push(
      { state: forever.to, reads: atStart, indirect: true },
      { state: lastState, reads: atEnd, indirect: true },
    );
  }
  return observations;
}

const evaluations = new WeakMap<Derivation, Map<string, Node>>();

/** The node `state |= proposition` of a fact, whose chain of steps is its evaluation. */
export function evaluationOf(
  derivation: Derivation,
  { satisfies }: FormulaGoal,
  { state, proposition }: Fact,
): Node {
  const { graph, evaluator } = derivation;
  const known = evaluations.get(derivation) ?? new Map<string, Node>();
  evaluations.set(derivation, known);
  const key = `${state} ${proposition.id}`;
  let edge = known.get(key);
  if (!edge) {
    const { purpose } = graph;
    graph.purpose = 'criterion';
    edge = graph.node(satisfies, [derivation.rootOf(state), evaluator.builder.tree(proposition)]);
    evaluator.drive(edge);
    graph.purpose = purpose;
    known.set(key, edge);
  }
  return edge;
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
