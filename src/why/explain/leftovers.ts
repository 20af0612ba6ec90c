import { subterms } from '../../term/store.js';
import type { Statement, Theory } from '../../term/theory.js';
import type { Substitution, Term } from '../../term/types.js';
import type { Reason } from './answers.js';
import { nearestAttemptFirst, type Attempt } from './attempts.js';
import type { Explainer } from './explain.js';
import type { Event } from './history.js';
import { nearerFirst, nearMatches } from './near.js';
import { sitesFor, sitesOf } from './sites.js';
import { nearMatchText, placeOf, termText } from './words.js';

/** How many senders are named, and how many rules are tried on a message. */
const [MOST_SENDERS, MOST_TAKERS] = [2, 8];

/** The messages that nobody took: for each rule that sent some, the last. */
export async function aboutLeftovers(
  explainer: Explainer,
  sent: readonly Event[],
  state: Term,
): Promise<Reason[]> {
  const senders = [...new Set(sent.map(({ statement }) => statement))].slice(0, MOST_SENDERS);
  const reasons: Reason[] = [];
  for (const sender of senders) {
    const [{ element, state: step }, ...others] = sent.filter((each) => each.statement === sender);
    const more = others.length > 0 ? `, like ${others.length} more` : '';
    reasons.push({
      ...placeOf(sender),
      text: `sent ${termText(element)} in step ${step}, which is left over${more}`,
      because: await takers(explainer, element, state),
    });
  }
  return reasons;
}

/** Why the rules that are written for such an element, such as a message, do not take this one. */
async function takers(explainer: Explainer, element: Term, state: Term): Promise<Reason[]> {
  const { theory } = explainer;
  const rules = theory.statements.filter(({ kind, executable }) => kind === 'rule' && executable);
  const ways = rules
    .flatMap((rule) =>
      subterms(rule.left)
        .filter(({ op }) => op === element.op)
        .flatMap((pattern) =>
          nearMatches(theory, pattern, element, false)
            .slice(0, 1)
            .map((near) => ({ rule, pattern, near })),
        ),
    )
    .sort((a, b) => nearerFirst(a.near, b.near));
  const [nearest] = ways;
  if (!nearest) return [{ text: 'no rule takes such a thing', because: [] }];
  if (nearest.near.obstacles.length > 0) {
    const difference = nearMatchText(theory, { ...nearest.near, present: [] });
    const text = `takes ${termText(nearest.pattern)}, but ${difference}`;
    return [{ ...placeOf(nearest.rule), text, because: [] }];
  }
  const attempts: Attempt[] = [];
  for (const { rule, near } of ways.slice(0, MOST_TAKERS)) {
    if (near.obstacles.length > 0) break;
    const instance = instanceOf(theory, rule, near.substitution);
    attempts.push(...(await explainer.attempts.of(instance, sitesFor(rule, sitesOf(state)))));
  }
  const [first] = attempts.sort(nearestAttemptFirst);
  if (first?.kind !== 'pattern') return explainer.reasons(attempts.slice(0, 1), 1);
  return explainer.reasons([{ ...first, near: { ...first.near, present: [] } }], 1);
}

/** A rule with some of its variables given. */
function instanceOf({ store }: Theory, rule: Statement, values: Substitution): Statement {
  const of = (term: Term): Term => store.substitute(term, values);
  const condition = rule.condition.map((fragment) => {
    if (fragment.kind === 'equality')
      return { ...fragment, left: of(fragment.left), right: of(fragment.right) };
    const term = of(fragment.term);
    return fragment.kind === 'sort'
      ? { ...fragment, term }
      : { ...fragment, term, pattern: of(fragment.pattern) };
  });
  return { ...rule, left: of(rule.left), condition };
}
