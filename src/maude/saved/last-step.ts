import type { Statement } from '../../term/theory.js';
import type { Term } from '../../term/types.js';
import { prefix } from '../driver/evaluate.js';
import type { Specification } from '../session/specification.js';
import type { ListedRule } from './listing.js';

/** Bounds the search in a module where a state has endlessly many successors. */
const MOST_SUCCESSORS = 10_000;

/** The printed forms of the module's rules that `listed` may be: by its sides, or else by its label. */
function textsOf({ statementsByText }: Specification, { label, sides }: ListedRule): string[] {
  const rules = [...statementsByText].filter(([, statement]) => statement.kind === 'rule');
  const hasSides = (rule: Statement): boolean =>
    rule.left === sides?.[0] && rule.right === sides[1];
  const hasLabel = (rule: Statement): boolean => rule.label === label;
  const tests = [(rule: Statement) => hasSides(rule) && hasLabel(rule), hasSides, hasLabel];
  const matches = tests.map((test) => rules.filter(([, rule]) => test(rule)));
  return (matches.find((found) => found.length > 0) ?? []).map(([text]) => text);
}

/** The states that one application of the rule leads to. */
export async function successorsBy(
  spec: Specification,
  state: Term,
  rule: ListedRule,
): Promise<Term[]> {
  const { maude } = spec.session;
  const { kind } = state.op;
  const texts = textsOf(spec, rule);
  await maude.ask(`search [${MOST_SUCCESSORS}] ${prefix(state)} =>1 X:${kind.name} .`);
  const lines = (await maude.ask('show search graph .')).split('\n');
  const targets = new Set(
    lines
      .filter((line) => line.startsWith('arc ') && texts.some((text) => line.includes(`(${text})`)))
      .map((line) => /state \d+/.exec(line)?.[0]),
  );
  return lines
    .filter((line) => targets.has(/^state \d+/.exec(line)?.[0]))
    .map((line) => spec.terms.read(line.slice(line.indexOf(': ') + 2), kind));
}
