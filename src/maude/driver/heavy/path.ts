import { subterms } from '../../../term/store.js';
import type { Term, Tree } from '../../../term/types.js';
import type { Recording } from '../../../trace/derivation.js';
import { claimsFinal, goalTerms, type Goal } from '../../../trace/goal.js';
import { Graph } from '../../../trace/graph.js';
import type { Path } from '../../../trace/path.js';
import { Evaluator } from '../../../trace/replay/evaluate.js';
import { sitesFor } from '../../../trace/replay/rewrite.js';
import { unlessUndecided } from '../../../trace/replay/solve.js';
import type { Specification } from '../../session/specification.js';
import { prefix } from '../evaluate.js';
import { ANY_STATE } from '../exchange.js';
import { isUnknown, type Progress } from '../record.js';
import { closedFunctions } from './plan.js';
import { exceedsBudget, hasRewriteConditions, profileOf } from './profile.js';
import { LoggedRule } from './read-log.js';
import { replays, runInCopy } from './run-copy.js';

/** Records the steps of a path, and what its goal evaluates, if they are heavy. Else it gives nothing. */
export async function recordHeavyPath(
  spec: Specification,
  start: Tree,
  path: Path,
  goal: Goal | undefined,
  progress?: Progress,
): Promise<Recording | undefined> {
  const { theory, session } = spec;
  const { limits } = session;
  const { states, labels } = path;
  const searches = goal?.kind === 'search' && goal.condition.some(({ kind }) => kind === 'rewrite');
  const unknowns = subterms(states[0]).some(isUnknown);
  if (limits.budget >= limits.steps || searches || unknowns || hasRewriteConditions(theory))
    return undefined;
  const reduced = [start, ...(goal ? goalTerms(theory.store, goal, (i) => states[i]) : [])];
  const texts = states.map(prefix);
  const steps = labels.map((_, i) => `search [1] ${texts[i]} =>1 ${texts[i + 1]} .`);
  // A search for a successor that is not there makes the calls by which each rule fails.
  if (goal && claimsFinal(goal))
    steps.push(`search ${texts.at(-1)} =>1 ${ANY_STATE}:${start.op.kind.name} .`);
  const commands = (textOf: (tree: Tree) => string): string =>
    [...reduced.map((term) => `reduce ${textOf(term)} .`), ...steps].join('\n');

  const profile = await profileOf(spec, commands(prefix));
  if (!profile || !exceedsBudget(profile, limits.budget)) return undefined;
  const functions = closedFunctions(theory, profile.matches, limits.budget, start.op.kind);
  const run = await runInCopy(spec, { functions, thorough: false, progress }, (copy) =>
    commands((term) => copy.term(term)),
  );
  const valuesOf = (results: readonly string[]): Term[] =>
    results.map((text, i) => spec.terms.read(text, reduced[i].op.kind));
  if (run?.solutions.length !== labels.length || run.results.length !== reduced.length)
    return undefined;
  const own = valuesOf(profile.results);
  if (valuesOf(run.results).some((value, i) => value !== own[i])) return undefined;

  // The replay takes, of all the ways in which the rule fits its values, one that leads to the next state.
  const { events } = run;
  const { solver } = new Evaluator(new Graph(theory, events));
  for (const [i, logged] of run.solutions.entries()) {
    if (!(logged instanceof LoggedRule)) return undefined;
    const { statement, values } = logged;
    if ((labels[i] ?? statement.label) !== statement.label) return undefined;
    for (const { term } of sitesFor(theory.store, statement.left, states[i]))
      unlessUndecided(() =>
        solver?.applications(statement, term, values, (event) => (events.addRule(event), false)),
      );
  }
  const recording = { theory, events, start, course: { kind: 'path', path } as const, goal };
  return (await replays(spec, recording)) ? recording : undefined;
}
