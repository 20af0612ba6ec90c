import { basename } from 'node:path';
import { neverTaken, type Arc } from '../../../ltl/fairness.js';
import type { Term } from '../../../term/types.js';
import type { Path } from '../../../trace/path.js';
import { ruleLabel } from '../../output/rule-label.js';
import type { Specification } from '../../session/specification.js';
import { prefix } from '../evaluate.js';
import { ANY_STATE } from '../exchange.js';
import { aside } from './second-maude.js';

/** The model checker need not have tried every rule in these states, and one of them may not end. */
const SECONDS = 3;
const MOST_SUCCESSORS = 100;

/** Asks Maude what else each state of a loop could do, and says what of it the loop never does. */
export async function neverTakenIn(
  spec: Specification,
  { states, labels }: Path,
  loop: number,
  propositions: readonly Term[],
): Promise<string[]> {
  const arcs: Arc[] = [];
  let state = loop;
  await aside(spec.session, SECONDS, async ({ maude }) => {
    for (; state < states.length - 1; state++) {
      const [from, next, label] = [states[state], states[state + 1], labels[state]];
      const any = `${ANY_STATE}:${from.op.kind.name}`;
      const graph = await maude.ask(
        `search [${MOST_SUCCESSORS}] ${prefix(from)} =>1 ${any} .\nshow search graph .`,
      );
      for (const { rule, to } of arcsIn(spec, graph, from))
        arcs.push({ state, rule, from, to, taken: to === next && (label ?? rule) === rule });
    }
  });
  const rules = [...labels.slice(loop), ...arcs.map(({ rule, taken }) => taken && rule)];
  const taken = new Set(rules.filter((rule) => typeof rule === 'string'));
  // An unlabelled rule may be the one that a step takes whose state was not looked at in full.
  const seen = new Set(arcs.flatMap((arc) => (arc.taken ? arc.state : [])));
  const doubtful = labels.some((label, i) => i >= loop && label === undefined && !seen.has(i));
  return doubtful ? [] : neverTaken(states.slice(loop), taken, arcs, propositions);
}

/** The arcs that leave state 0 in what `show search graph` printed. One line may list several rules. */
function arcsIn(spec: Specification, graph: string, from: Term): Pick<Arc, 'rule' | 'to'>[] {
  const texts = new Map(
    [...graph.matchAll(/^state (\d+), \S+: (.*)$/gm)].map(([, n, text]) => [n, text]),
  );
  const [own] = graph.split(/^state 1, /m);
  return [...own.matchAll(/^arc \d+ ===> state (\d+) \((.*)\)$/gm)].flatMap(([, target, rules]) => {
    const to = spec.terms.read(texts.get(target) as string, from.op.kind);
    return rules.split(/(?<= \.)\) \((?=c?rl )/).map((text) => ({ rule: nameOf(spec, text), to }));
  });
}

function nameOf({ statementsByText }: Specification, text: string): string {
  const source = statementsByText.get(text)?.source;
  return ruleLabel(text) ?? (source ? `the rule at ${basename(source.file)}:${source.line}` : text);
}
