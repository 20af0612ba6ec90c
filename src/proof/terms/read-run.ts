import { SliceError } from '../../errors.js';
import { elementsOf } from '../../term/store.js';
import type { Term } from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import type { Derivation } from '../../trace/derivation.js';
import type { Graph } from '../../trace/graph.js';
import type { Node, Place, Run, Step } from '../../trace/node.js';
import { contextAt, waysAtTop, waysInList, type Context } from './contexts.js';
import type { RuleApplication, RuleRun } from './run.js';

const premisesOf = ({ premises }: Step): Run[] => premises.flatMap(({ run }) => run ?? []);

/** The rule steps of a derivation. A reduction has none, and is its result. */
export function ruleRunOf(derivation: Derivation): RuleRun {
  const { graph, equational } = derivation;
  const steps = equational ? [] : derivation.steps;
  const states = Array.from({ length: steps.length + 1 }, (_, i) => derivation.rootOf(i));
  const runs: Run[] = [{ states, steps }];
  for (const run of runs) for (const step of run.steps) runs.push(...premisesOf(step));
  const read = new Map<Run, RuleRun>();
  for (const run of runs.toReversed()) {
    const terms = run.states.map((state) => graph.termOf(state));
    read.set(run, {
      start: terms[0],
      steps: run.steps.map((step, i) => ({
        ...applicationOf(graph, step, terms[i]),
        after: terms[i + 1],
        premises: premisesOf(step).map((premise) => read.get(premise) as RuleRun),
      })),
    });
  }
  return read.get(runs[0]) as RuleRun;
}

function applicationOf(
  graph: Graph,
  { statement, bindings, place }: Step,
  before: Term,
): Omit<RuleApplication, 'after' | 'premises'> {
  if (!statement) {
    throw new SliceError('unsupported', 'the run has no proof term, since it uses counter', {
      hint: "counter's value depends on how often it was used, so it is no rule of the theory",
    });
  }
  const substitution = new Map(
    variablesIn(statement).map((variable, i) => [variable, graph.termOf(bindings[i] as Node)]),
  );
  const redex = graph.store.substitute(statement.left, substitution);
  const context = contextOf(graph, place as Place, before, redex);
  if (!context) throw new SliceError('self-check', "a rule's redex is not where it was applied");
  return { statement, substitution, before, context };
}

function contextOf(
  graph: Graph,
  { path, matched }: Place,
  state: Term,
  redex: Term,
): Context | undefined {
  // A term orders the arguments of a commutative operator in its own way.
  const position = path.map(({ node, index }) =>
    node.op.comm
      ? graph.ownTerm(node).args.indexOf(graph.termOf(graph.childrenOf(node)[index]))
      : index,
  );
  const [frames, subject] = contextAt(state, position);
  const { op } = subject;
  // Matching with extension leaves part of the subject outside the redex.
  const ways =
    op.assoc && subject !== redex
      ? waysInList(subject, elementsOf(op, redex))
      : waysAtTop(subject, redex);
  const way = ways.find(([frame]) => frame?.left.length === matched?.[0]) ?? ways.at(0);
  return way && [...frames, ...way];
}
