/**
 * Why did the run hit a limit? A second Maude does its first moments again, under the tracer. For
 * `reduce follow('www)`, the answer may be that `follow('www)` and `follow('web)` lead to each other;
 * for a search, that there are over 9,000 states, in which a counter keeps growing.
 */
import { excerptOf, SliceError, type ErrorDetails } from '../../../errors.js';
import { conditionText, termText } from '../../../source/user-text.js';
import { print } from '../../../term/print.js';
import type { Statement } from '../../../term/theory.js';
import type { Term } from '../../../term/types.js';
import type { Query } from '../../../trace/query.js';
import { STACK_OVERFLOW } from '../../process/health.js';
import { parseSubject, type Specification } from '../../session/specification.js';
import { CommandDriver } from '../commands.js';
import { prefix } from '../evaluate.js';
import { ANY_STATE, exchange } from '../exchange.js';
import { modelCheckerOf, parseFormula } from '../model-checker.js';
import { SecondMaude } from '../propositions/second-maude.js';
import { CallLog, type Call } from './calls.js';
import { growthAlong } from './growth.js';

/** What each second look may take. */
const SECONDS = 1;
const MOST_CALLS = 50_000;
const MOST_STATES = 100_000;
const MOST_SHOWN = 8;

/** Gives the error of a run that hit a limit, with what the run was doing. Any other is left alone. */
export async function explainLimit(
  spec: Specification,
  query: Query,
  error: unknown,
): Promise<unknown> {
  if (!(error instanceof SliceError) || !('term' in query)) return error;
  if (error.code !== 'limit' && error.message !== STACK_OVERFLOW) return error;
  const log = new CallLog(spec);
  await briefly(spec, async (other) => {
    const command = await commandOf(other, query);
    if (command) await trace(other, command, log);
  });
  const searching = query.command === 'search' || query.command === 'check';
  const usesRules = log.latest.some(({ statement }) => statement.kind === 'rule');
  const details =
    circleIn(log) ??
    (searching && (usesRules || log.count === 0)
      ? await stateSpace(spec, query.term)
      : busiestIn(log));
  return details
    ? new SliceError(error.code, error.message, { hint: error.hint, ...details })
    : error;
}

/** Works in a second Maude until the time is up. The work keeps what it has found by then. */
async function briefly(
  spec: Specification,
  work: (other: Specification) => Promise<void>,
): Promise<void> {
  const second = new SecondMaude(spec.session);
  // Whatever goes wrong here, the first error is the one to report.
  await second.within(SECONDS, (session) => work({ ...spec, session })).catch(() => undefined);
  await second.close();
}

/** Nothing for a run that may do input or output, or that follows a strategy. */
async function commandOf(
  spec: Specification,
  query: Query & { term: string },
): Promise<string | undefined> {
  const start = prefix(await parseSubject(spec, query.term));
  switch (query.command) {
    case 'reduce':
      return `reduce ${start} .`;
    case 'rewrite':
    case 'frewrite':
      if (query.steps === 0) return `reduce ${start} .`;
      return `${query.command} ${query.steps ? `[${query.steps}]` : ''} ${start} .`;
    case 'search': {
      const { pattern, suchThat, arrow = '*', solution = 1 } = query;
      const guard = suchThat ? `such that ${conditionText(suchThat, 'the condition')}` : '';
      return `search [${solution}] ${start} =>${arrow} ${termText(pattern, 'the pattern')} ${guard} .`;
    }
    case 'check': {
      const { modelCheck } = await modelCheckerOf(spec);
      return `reduce ${modelCheck.name}(${start}, ${prefix(await parseFormula(spec, query.formula))}) .`;
    }
    default:
      return undefined;
  }
}

async function trace({ session }: Specification, command: string, log: CallLog): Promise<void> {
  await exchange(session.maude, command, {
    without: ['builtin', 'mbs'],
    read(lines) {
      log.read(lines);
      if (log.count > MOST_CALLS || log.circle()) void session.close();
    },
  });
}

const placeOf = ({ source }: Statement): string => `${source?.file}:${source?.line}`;

const named = (statement: Statement): string =>
  `the ${statement.kind} ${statement.label ? `${statement.label} ` : ''}at ${placeOf(statement)}`;

const locationOf = ({ source }: Statement): ErrorDetails['location'] =>
  source && { file: source.file, line: source.line };

const shown = (term: Term): string => excerptOf(print(term)).replace(/^(.{100}).{4,}/s, '$1 ...');

function circleIn(log: CallLog): ErrorDetails | undefined {
  const circle = log.circle();
  if (!circle) return undefined;
  const rules = circle.filter(({ statement }) => statement.kind === 'rule');
  const calls = rules.length > 0 ? rules : circle;
  const line = (call: Call): string => `  ${shown(log.termOf(call))}    ${placeOf(call.statement)}`;
  const heading =
    rules.length > 0
      ? 'The rules go round in a circle:'
      : calls.length === 1
        ? 'An equation calls itself with the same arguments, without end:'
        : 'The equations go round in a circle:';
  const rest = calls.length - MOST_SHOWN;
  const again = `  ${rest > 0 ? `... ${rest} more, and then ` : ''}${shown(log.termOf(calls[0]))} again`;
  return {
    location: locationOf(calls[0].statement),
    excerpt: [heading, ...calls.slice(0, MOST_SHOWN).map(line), again].join('\n'),
    ...(rules.length === 0 && { hint: 'a higher limit will not help: these calls never end' }),
  };
}

/** Calls that differ may yet come to an end, so this only shows where they are going. */
function busiestIn(log: CallLog): ErrorDetails | undefined {
  const uses = new Map<Statement, Call[]>();
  const tried = new Set<Statement>();
  for (const call of log.latest) {
    if (call.failed) {
      tried.add(call.statement);
      continue;
    }
    const calls = uses.get(call.statement) ?? [];
    uses.set(call.statement, calls);
    calls.push(call);
  }
  const busiest = [...uses].sort(([, a], [, b]) => b.length - a.length).slice(0, 3);
  const recurring = busiest.filter(([, calls]) => calls.length > MOST_SHOWN);
  if (recurring.length === 0) return undefined;
  const lines = recurring.flatMap(([statement, calls]) => [
    `  ${named(statement)}, on`,
    ...(log.earliest.get(statement) ?? []).map((call) => `    ${shown(log.termOf(call))}`),
    '    ...',
    `    ${shown(log.termOf(calls[calls.length - 1]))}`,
  ]);
  const steps = (log.count - log.failures).toLocaleString('en-US');
  const heading = `After its first ${steps} steps, the run was using again and again`;
  // A base case that never applies is the usual reason.
  const unmet = [...tried]
    .filter((statement) => !log.used.has(statement))
    .slice(0, 3)
    .map((statement) => `It kept trying ${named(statement)}, whose condition never held.`);
  return {
    location: locationOf(recurring[0][0]),
    excerpt: [heading, ...lines, ...unmet].join('\n'),
  };
}

/** Searches ever deeper for nothing, which counts the states, and looks along the way to the last. */
async function stateSpace(spec: Specification, term: string): Promise<ErrorDetails | undefined> {
  let seen: { states: number; depth: number; path: readonly Term[] } | undefined;
  await briefly(spec, async (other) => {
    const { store, signature } = other.theory;
    const driver = new CommandDriver(other);
    const start = await parseSubject(other, term);
    const [left, right] = ['SystemTrue', 'SystemFalse'].map((hook) =>
      store.constant(signature.hooked(hook)[0]),
    );
    const pattern = store.constant(signature.variable(ANY_STATE, start.op.kind));
    const search = {
      start,
      pattern,
      condition: [{ kind: 'equality', left, right }],
      solution: 1,
    } as const;
    for (
      let depth = 2;
      !seen || (seen.states < MOST_STATES && depth < 5_000);
      depth += Math.ceil(depth / 3)
    ) {
      const outcome = await driver.search({ ...search, arrow: '*', depth });
      if (outcome.path || outcome.states === seen?.states) return;
      const { states: path } = await driver.pathTo(String(outcome.states - 1), start.op.kind);
      seen = { states: outcome.states, depth: path.length - 1, path };
    }
  });
  if (!seen) return undefined;
  const growth = growthAlong(seen.path);
  const count = `There are ${seen.states.toLocaleString('en-US')} states within ${seen.depth} steps of the first.`;
  if (growth.length === 0) return { excerpt: count };
  return {
    excerpt: [
      count,
      'On the way to the last of them, this keeps growing:',
      ...growth.map((line) => `  ${line}`),
    ].join('\n'),
    hint: 'there may be infinitely many states: bound what grows, or search with --depth',
  };
}
