import { SliceError } from '../errors.js';
import { parseAtKind } from '../maude/driver/evaluate.js';
import { searchPath, type SearchQuery } from '../maude/driver/find-path.js';
import { oracleOf, surveyStates } from '../maude/driver/oracle.js';
import { parseSubject, type Specification } from '../maude/session/specification.js';
import { paletteOf } from '../report/paint.js';
import { whyNotLines } from '../report/why-not.js';
import { counted } from '../report/words.js';
import { print } from '../term/print.js';
import type { Statement } from '../term/theory.js';
import { isTruth, type Term } from '../term/types.js';
import type { Derivation } from '../trace/derivation.js';
import type { Query } from '../trace/query.js';
import type { WhyNot, WhyReport } from '../why/explain/answers.js';
import { Explainer } from '../why/explain/explain.js';
import { unaskedAnswers } from '../why/explain/unasked.js';
import { widened } from '../why/explain/near-miss.js';

/** A search of more states is not done again to see which rules it used. */
const MOST_SEARCHED = 100_000;
/** How many unused rules are explained, on how many states, and how wide. */
const [MOST_UNUSED, SAMPLE, WIDTH] = [5, 100, 96];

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
  if (isTruth(value)) {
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
  if (attempts.length === 0 && (!alone || isTruth(state))) return [];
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
  if (named.length > 0 && named[0].source && !/\bnonexec\b/.test(named[0].source.text)) {
    const text = `the rule ${label} uses a variable before it is bound, so Maude never applies it`;
    throw new SliceError('bad-input', text, { location: named[0].source });
  }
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
  const { course } = derivation.recording;
  // Rules may well apply there, and the message is not one that they failed to take.
  if (course.kind === 'script' && course.external)
    return derivation.notes.map((text) => ({
      about: 'rules',
      state: derivation.lastState,
      text,
      because: [],
    }));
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

/**
 * Gives the error of a search with no solution, with a wider pattern that has one, or else with the
 * rules that never applied. Any other error is left alone.
 */
export async function explainNoSolution(
  spec: Specification,
  query: Query,
  error: unknown,
): Promise<unknown> {
  if (!(error instanceof SliceError) || query.command !== 'search') return error;
  const searched = /no solution among ([\d,]+) state/.exec(error.message)?.[1].replaceAll(',', '');
  if (!(Number(searched) <= MOST_SEARCHED) || query.arrow === '1' || query.depth === 0)
    return error;
  try {
    const start = await parseSubject(spec, query.term);
    const { states, unused } = await surveyStates(spec, start, query.depth);
    const every = Math.ceil(states.length / SAMPLE);
    const sample = states.toReversed().filter((_, i) => i % every === 0);
    const wider = await widerPattern(spec, { ...query, start }, sample);
    if (wider !== undefined) {
      const hint = `a pattern must match the whole state, and this one finds a solution:\n      ${wider}`;
      return new SliceError(error.code, error.message, { hint });
    }
    const excerpt = await aboutUnused(spec, unused, sample);
    return excerpt
      ? new SliceError(error.code, error.message, { excerpt, hint: error.hint })
      : error;
  } catch (other) {
    if (!(other instanceof SliceError) || process.env.MAUDE_SLICE_DEBUG) throw other;
    return error;
  }
}

/** The pattern with variables for the elements that it leaves out, if Maude then finds a solution. */
async function widerPattern(
  spec: Specification,
  search: SearchQuery,
  sample: readonly Term[],
): Promise<string | undefined> {
  const { term } = await parseAtKind(spec, search.pattern, search.start.op.kind, 'the pattern');
  const wide = widened(spec.theory, term, sample);
  if (wide === term) return undefined;
  const pattern = print(wide, { variable: ({ name }) => name });
  try {
    await searchPath(spec, { ...search, pattern, solution: 1 });
    return pattern;
  } catch (error) {
    if (error instanceof SliceError && error.code !== 'limit') return undefined;
    throw error;
  }
}

async function aboutUnused(
  spec: Specification,
  unused: readonly Statement[],
  sample: readonly Term[],
): Promise<string | undefined> {
  const explainer = new Explainer(spec.theory, oracleOf(spec));
  const because = await explainer.anywhere(unused.slice(0, 4 * MOST_UNUSED), sample);
  if (because.length === 0) return undefined;
  const text = `${counted(unused.length, 'rule')} never applied; ${unused.length > 1 ? 'they' : 'it'} came this near:`;
  const answer = {
    about: 'rules',
    state: 0,
    text,
    because: because.slice(0, MOST_UNUSED),
  } as const;
  return whyNotLines([answer], { palette: paletteOf(false), width: WIDTH }).join('\n');
}
