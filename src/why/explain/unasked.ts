import type { Term } from '../../term/types.js';
import type { Derivation } from '../../trace/derivation.js';
import { claimsFinal, type Fact } from '../../trace/goal.js';
import type { Reason, WhyNot } from './answers.js';
import { Explainer } from './explain.js';
import type { Oracle } from './oracle.js';
import { termText } from './words.js';

const [MOST_RULES, MOST_PROPOSITIONS] = [6, 3];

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
  const explainer = new Explainer(graph.theory, oracle);
  const termOf = (state: number): Term => graph.termOf(derivation.rootOf(state));
  const answers: WhyNot[] = [];
  if (goal?.kind === 'check') {
    const latest = new Map(goal.violation.facts.map((fact) => [fact.proposition, fact]));
    for (const fact of [...latest.values()].slice(-MOST_PROPOSITIONS)) {
      const call = graph.store.make(goal.satisfies, [termOf(fact.state), fact.proposition]);
      answers.push(...(await aboutProposition(explainer, oracle, call, fact)));
    }
  }
  const state = goal?.kind === 'check' ? goal.violation.lastState : lastState;
  for (const { text, because } of await explainer.stuck(termOf(state)))
    answers.push({ about: 'stuck', state, text, because });
  const deadlock = !!goal && claimsFinal(goal);
  if (deadlock || (exhausted && !goal)) {
    // A run that is over lacks a partner for most rules. Those that only a condition stops are news.
    const attempts = await explainer.rules(termOf(lastState), deadlock ? {} : { reach: 0 });
    const because = await explainer.reasons(
      attempts.filter(({ kind }) => kind !== 'applies').slice(0, MOST_RULES),
    );
    if (because.length > 0)
      answers.push({
        about: 'rules',
        state: lastState,
        text: `no rule applies in state ${lastState}`,
        because,
      });
  }
  return answers;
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
