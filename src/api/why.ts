import { SliceError } from '../errors.js';
import { oracleOf } from '../maude/driver/oracle.js';
import { parseSubject, type Specification } from '../maude/session/specification.js';
import { print } from '../term/print.js';
import type { Term } from '../term/types.js';
import type { Derivation } from '../trace/derivation.js';
import type { Query } from '../trace/query.js';
import type { WhyNot, WhyReport } from '../why/explain/answers.js';
import { Explainer } from '../why/explain/explain.js';
import { unaskedAnswers } from '../why/explain/unasked.js';

/** Why rules do or do not apply to a term once it is reduced, and why calls in it are stuck. */
export async function explainTerm(
  spec: Specification,
  text: string,
  rule?: string,
): Promise<WhyReport> {
  const { theory } = spec;
  const rules = theory.statements.filter(({ kind }) => kind === 'rule');
  if (rule !== undefined) requireRule(spec, rule);
  const oracle = oracleOf(spec);
  const explainer = new Explainer(theory, oracle);
  const { term } = await parseSubject(spec, text);
  const { value } = await oracle.reduce(term);
  const answers = (await explainer.stuck(value)).map(({ text, because }): WhyNot => ({
    about: 'stuck',
    state: 0,
    text,
    because,
  }));
  if (rules.length > 0)
    answers.push(...(await aboutRules(explainer, value, rule, answers.length === 0)));
  if (/^System(True|False)$/.test(value.op.hook ?? '')) {
    const because = await explainer.decided(term);
    if (because.length > 0)
      answers.push({
        about: 'value',
        state: 0,
        text: `${print(term)} is ${print(value)}`,
        because,
      });
  }
  return { version: 1, term: print(term), normalForm: print(value), answers };
}

async function aboutRules(
  explainer: Explainer,
  state: Term,
  label: string | undefined,
  alone: boolean,
): Promise<WhyNot[]> {
  const attempts = await explainer.rules(state, { label });
  if (attempts.length === 0 && (!alone || /^System(True|False)$/.test(state.op.hook ?? '')))
    return [];
  const applying = new Set(
    attempts.flatMap(({ kind, statement }) => (kind === 'applies' ? [statement] : [])),
  );
  const some =
    applying.size === 0
      ? 'no rule applies'
      : applying.size === 1
        ? 'one rule applies'
        : `${applying.size} rules apply`;
  const verdict =
    label === undefined ? some : `${label} ${applying.size > 0 ? 'applies' : 'does not apply'}`;
  const text =
    attempts.length > 0
      ? verdict
      : `${verdict}: nothing that ${label === undefined ? 'a rule' : 'it'} matches on is there`;
  return [{ about: 'rules', state: 0, text, because: await explainer.reasons(attempts) }];
}

function requireRule({ theory }: Specification, label: string): void {
  const rules = theory.statements.filter(({ kind }) => kind === 'rule');
  const named = rules.filter((rule) => rule.label === label);
  if (named.some(({ executable }) => executable)) return;
  if (named.length > 0) {
    throw new SliceError(
      'bad-input',
      `the rule ${label} is nonexec, so only a strategy can apply it`,
      { location: named[0].source },
    );
  }
  const labels = [...new Set(rules.flatMap((rule) => rule.label ?? []))];
  throw new SliceError('bad-input', `${theory.name} has no rule ${label}`, {
    hint: labels.length > 0 ? `its rules are ${labels.join(', ')}` : undefined,
  });
}

/** The "why not" answers that belong in any report on a run. A slice is not lost for lack of them. */
export async function explainRun(
  spec: Specification,
  derivation: Derivation,
  query: Query,
): Promise<WhyNot[]> {
  const rewriting = ['rewrite', 'frewrite', 'erewrite'].includes(query.command);
  const bound = ('steps' in query ? query.steps : undefined) ?? Infinity;
  try {
    return await unaskedAnswers(
      derivation,
      oracleOf(spec),
      rewriting && derivation.lastState < bound,
    );
  } catch (error) {
    if (!(error instanceof SliceError) || process.env.MAUDE_SLICE_DEBUG) throw error;
    return [];
  }
}
