import { variablesOf } from '../../term/store.js';
import { isVariable, subsort, type Term } from '../../term/types.js';
import type { Derivation } from '../../trace/derivation.js';
import { claimsFinal, type Fact } from '../../trace/goal.js';
import type { Reason, WhyNot } from './answers.js';
import type { Attempt } from './attempts.js';
import { Explainer } from './explain.js';
import { History, isMessage } from './history.js';
import { aboutLeftovers } from './leftovers.js';
import type { Oracle } from './oracle.js';
import { aSort, termText } from './words.js';

const [MOST_RULES, MOST_PROPOSITIONS] = [5, 3];

/**
 * The answers that a report gives without being asked: for the propositions that fail a formula, for
 * stuck calls, and for a run that cannot go on. `exhausted` says that a `rewrite` ran out of rules.
 */
export async function unaskedAnswers(
  derivation: Derivation,
  oracle: Oracle,
  exhausted: boolean,
): Promise<WhyNot[]> {
  const { graph, lastState, recording } = derivation;
  const { goal } = recording;
  const state = goal?.kind === 'check' ? goal.violation.lastState : lastState;
  const history = new History(derivation, state);
  const explainer = new Explainer(graph.theory, oracle, history);
  const termOf = (state: number): Term => graph.termOf(derivation.rootOf(state));
  const answers: WhyNot[] = [];
  if (goal?.kind === 'check') {
    const latest = new Map(goal.violation.facts.map((fact) => [fact.proposition, fact]));
    for (const fact of [...latest.values()].slice(-MOST_PROPOSITIONS)) {
      const call = graph.store.make(goal.satisfies, [termOf(fact.state), fact.proposition]);
      answers.push(...(await aboutProposition(explainer, oracle, call, fact)));
    }
  }
  for (const { text, because } of await explainer.stuck(termOf(state)))
    answers.push({ about: 'stuck', state, text, because });
  if (derivation.equational && answers.length === 0)
    answers.push(...(await aboutSort(explainer, oracle, derivation)));
  const deadlock = !!goal && claimsFinal(goal);
  if (deadlock || (exhausted && !goal)) {
    // A run that is over lacks a partner for most rules. Those that only a condition stops are news.
    const attempts = await explainer.rules(termOf(lastState), deadlock ? {} : { reach: 0 });
    const leftovers = await aboutLeftovers(explainer, history.leftovers(), termOf(lastState));
    const told = leftovers.flatMap(({ because }) => because);
    const isTold = ({ statement: { source } }: Attempt): boolean =>
      told.some(({ file, line }) => file === source?.file && line === source?.line);
    const near = telling(attempts, deadlock).filter((attempt) => !isTold(attempt));
    // An object at rest lacks the message of each of its rules. That is news only if nothing else is,
    // and a search that looks for more than a final state takes for granted that runs end.
    const news = near.filter((attempt) => !awaitsMessage(attempt));
    const expected =
      goal?.kind === 'search' && (!isVariable(goal.pattern) || goal.condition.length > 0);
    const chosen = news.length + leftovers.length > 0 || expected ? news : near;
    const because = [...leftovers, ...(await explainer.reasons(chosen.slice(0, MOST_RULES)))];
    const text = `no rule applies in state ${lastState}`;
    if (because.length > 0) answers.push({ about: 'rules', state: lastState, text, because });
  }
  return answers;
}

/** For a result that lacks the sort which its function declares, as when it breaks an invariant. */
async function aboutSort(
  explainer: Explainer,
  oracle: Oracle,
  { graph, written, lastState: state }: Derivation,
): Promise<WhyNot[]> {
  const [call, result] = [graph.ownTerm(written), graph.termOf(written)];
  const declared = graph.sorts.of(call);
  if (!written.step?.statement?.source || subsort(graph.sortOf(written), declared)) return [];
  const { sort } = await oracle.reduce(result);
  if (subsort(sort, declared)) return [];
  const text = `the result is ${aSort(sort)}, though ${call.op.name} is declared to give ${aSort(declared)}`;
  return [{ about: 'value', state, text, because: await explainer.memberships(result, declared) }];
}

const awaitsMessage = (attempt: Attempt): boolean =>
  attempt.kind === 'pattern' &&
  attempt.near.present.every(({ op }) => !isMessage(op)) &&
  attempt.near.obstacles.some((each) => each.kind === 'missing' && isMessage(each.wanted.op));

/** The attempts that one thing stops, if there are any, and of those that lack the same thing the first. */
function telling(attempts: readonly Attempt[], deadlock: boolean): Attempt[] {
  const failed = attempts.filter(({ kind }) => kind !== 'applies');
  const narrowly = failed.filter((attempt) => {
    if (attempt.kind !== 'pattern') return true;
    const { obstacles, present } = attempt.near;
    const [first, other] = obstacles;
    return (
      !other && (present.length > 0 || first.kind !== 'missing' || first.because?.length === 1)
    );
  });
  const seen = new Set<string>();
  return (narrowly.length > 0 ? narrowly : failed).filter((attempt) => {
    const near = attempt.kind === 'pattern' ? attempt.near : undefined;
    const lacks = near?.obstacles.flatMap((each) =>
      'wanted' in each ? variablesOf(each.wanted) : [],
    );
    const values = near
      ? lacks?.map((variable) => near.substitution.get(variable)?.id)
      : deadlock && seen.size;
    const key = `${attempt.statement.id} ${String(values)}`;
    return !seen.has(key) && seen.add(key);
  });
}

async function aboutProposition(
  explainer: Explainer,
  oracle: Oracle,
  call: Term,
  { state, proposition, holds }: Fact,
): Promise<WhyNot[]> {
  const { value } = await oracle.reduce(call);
  const answer = (verdict: string, because: readonly Reason[]): WhyNot[] => [
    { about: 'value', state, text: `${termText(proposition)} ${verdict}`, because },
  ];
  const stuck = `is stuck in state ${state}, and so counts as false`;
  if (value.op === call.op) {
    const inside = await explainer.stuck(value.args[1]);
    return answer(
      stuck,
      inside.length > 0
        ? inside
        : await explainer.equations(value, 0, (equation) => explainer.isAbout(equation, value)),
    );
  }
  if (!holds && value.op.hook !== 'SystemFalse') {
    const because = await explainer.stuck(value);
    return answer(
      stuck,
      because.length > 0 ? because : [{ text: `it reduces to ${termText(value)}`, because: [] }],
    );
  }
  const because = await explainer.decided(call);
  return because.length > 0 ? answer(`is ${holds} in state ${state}`, because) : [];
}
