/**
 * How is a run recorded whose equations are too many to trace? Maude profiles it first, at full
 * speed. If it is heavy, Maude runs it again in a copy of the module that prints only the rules and
 * the results of the *closed* calls, and the replay fills in the rest. Later, `withCallsOpened` traces the
 * closed calls that a slice turns out to need.
 *
 *     const recording = (await recordHeavy(spec, start, { steps })) ?? (await recordRewrite(...));
 */
import { SliceError } from '../../../errors.js';
import { collapses, isVariable, type Term, type Tree } from '../../../term/types.js';
import { ClosedCalls, isComputed } from '../../../trace/replay/closed-calls.js';
import type { Recording } from '../../../trace/derivation.js';
import { EventTable, type Event } from '../../../trace/events.js';
import { Graph, TooManySteps, Undecided } from '../../../trace/graph.js';
import { Evaluator } from '../../../trace/replay/evaluate.js';
import { Rewriter, sitesOf, type Move, type OpenRun } from '../../../trace/replay/rewrite.js';
import { unlessUndecided } from '../../../trace/replay/solve.js';
import { checkHeap, limitError } from '../../process/limits.js';
import type { Specification } from '../../session/specification.js';
import { needCommands } from '../choose.js';
import { resultsOf } from '../evaluate.js';
import { exchange } from '../exchange.js';
import type { Progress } from '../record.js';
import { COPY, Copy } from './copy.js';
import { traceCalls } from './open.js';
import { closedFunctions } from './plan.js';
import { profile, type Profile } from './profile.js';
import { LogReader, type Application } from './read-log.js';

/** A reduction, or a run of rules with its bound. */
export type HeavyCommand = 'reduce' | { readonly steps: number | undefined };

/** The budget is allowed once more for every so many rule steps: the slice has to hold those anyway. */
const RULE_STEPS_PER_BUDGET = 5_000;
/** The equations are all that a reduction has to show, so it is traced for longer. */
const BUDGETS_PER_REDUCTION = 10;
/** A run is judged by this many rule steps, in case it never ends. */
const PILOT_STEPS = 20_000;

const rewriting = (steps: number | undefined): string =>
  steps === 0 ? 'reduce' : steps ? `rewrite [${steps}]` : 'rewrite';

/** Records a run if it is heavy. Gives nothing for one that is to be traced whole. */
export async function recordHeavy(
  spec: Specification,
  start: Tree,
  command: HeavyCommand,
  progress?: Progress,
): Promise<Recording | undefined> {
  const heavy = await weigh(spec, start, command);
  if (heavy) needCommands(spec, 'its equations are too many to trace; --budget raises that bound');
  const recording = heavy && (await recordClosed(spec, start, command, heavy, progress));
  if (recording)
    needCommands(spec, 'the run is heavy, and its calls are closed in a copy of the module');
  if (!recording || command !== 'reduce') return recording;
  const calls = recording.events.heavy?.closed.results.keys() ?? [];
  const wanted = [...calls].filter((call) => !isComputed(call.op));
  return (await traceCalls(spec, recording, wanted)) ?? recording;
}

/** The profile of a run, if it is heavy. */
async function weigh(
  spec: Specification,
  start: Tree,
  command: HeavyCommand,
): Promise<Profile | undefined> {
  const { budget, steps: most } = spec.session.limits;
  const few = command === 'reduce' ? budget * BUDGETS_PER_REDUCTION : budget;
  if (few >= most) return undefined;
  if (command === 'reduce') return profile(spec, 'reduce', start, few);
  // The copy could not tell the rules in a condition from those of the run.
  const searches = spec.theory.statements.some(
    ({ executable, condition }) => executable && condition.some(({ kind }) => kind === 'rewrite'),
  );
  const { steps = Infinity } = command;
  if (searches || !(steps >= 0 && (Number.isSafeInteger(steps) || steps === Infinity)))
    return undefined;
  const pilot = await profile(spec, rewriting(Math.min(steps, PILOT_STEPS)), start, few);
  if (!pilot || pilot.otherSteps <= budget * (1 + pilot.ruleSteps / RULE_STEPS_PER_BUDGET))
    return undefined;
  const ended = pilot.ruleSteps < PILOT_STEPS || steps <= PILOT_STEPS;
  return ended ? pilot : profile(spec, rewriting(command.steps), start, few);
}

/** Records a heavy run. Gives nothing if the copy or the replay does not come to Maude's own result. */
async function recordClosed(
  spec: Specification,
  start: Tree,
  command: HeavyCommand,
  { matches, result }: Profile,
  progress?: Progress,
): Promise<Recording | undefined> {
  const { theory, session } = spec;
  const stateKind = command === 'reduce' ? undefined : start.op.kind;
  const functions = closedFunctions(theory, matches, session.limits.budget, stateKind);
  // A rule's small values nearly always tell which match Maude took. If not, all of them do.
  for (const thorough of command === 'reduce' ? [false] : [false, true]) {
    const closed = new ClosedCalls(functions);
    const events = new EventTable({ theory, closed });
    const copy = new Copy(theory, closed, thorough);
    const log = new LogReader(spec, copy, closed, events, (steps) => {
      if (steps > session.limits.steps) throw limitError('steps', session.limits);
      progress?.(steps);
    });
    const text = `${command === 'reduce' ? command : rewriting(command.steps)} ${copy.term(start)} .`;
    const answer = await runInCopy(spec, copy, closed, text, log);
    if (answer === undefined || spec.terms.read(answer, start.op.kind) !== result) break;
    const rules = follow(spec, events, start, log.applications, result);
    if (!rules) continue;
    const course = command === 'reduce' ? { kind: command } : { kind: 'rewrite' as const, rules };
    return { theory, events, start, course: { ...course, result } };
  }
  return undefined;
}

/** The text of the command's result, or nothing if Maude does not take the copy. */
async function runInCopy(
  { session, theory }: Specification,
  copy: Copy,
  closed: ClosedCalls,
  command: string,
  log: LogReader,
): Promise<string | undefined> {
  const { maude, module } = session;
  const text = copy.text(await maude.ask('show all .'));
  const selected = theory.signature.operators
    .filter((op) => closed.closes(op) || op.hook === 'CounterSymbol')
    .map(({ name }) => name);
  const settings = (on: string, off: string): string =>
    `set print attribute ${on} .\nset trace select ${on} .\nset trace body ${off} .`;
  const complaints = await maude.ask(
    `set include BOOL off .\n${text}\nset include BOOL on .\nshow summary .\nselect ${module} .`,
  );
  if (/no parse|bad token|distinct parses/.test(complaints) || !complaints.includes('Grammar:'))
    return undefined;
  const commands = [
    `select ${COPY} .`,
    settings('on', 'off'),
    ...[...new Set(selected)].map((name) => `trace select ${name} .`),
    command,
    settings('off', 'on'),
    `do clear memo .\nselect ${module} .`,
  ];
  return resultsOf(await exchange(maude, commands.join('\n'), log))[0];
}

/** Finds where and how each rule matched. Gives nothing unless that leads to `result`. */
function follow(
  { theory, session }: Specification,
  events: EventTable,
  start: Tree,
  applications: readonly Application[],
  result: Term,
): Event[] | undefined {
  const graph = new Graph(theory, events);
  const deadline = performance.now() + session.maude.millisecondsLeft;
  graph.maxSteps = session.limits.steps;
  graph.watch = () => {
    checkHeap(session.limits);
    if (performance.now() > deadline) throw limitError('seconds', session.limits);
  };
  const evaluator = new Evaluator(graph);
  const rewriter = new Rewriter(evaluator);
  evaluator.trusting = true;
  const rules: Event[] = [];
  try {
    const run: OpenRun = { states: [evaluator.builder.tree(start)], steps: [] };
    const state = (): Term => graph.termOf(run.states[run.states.length - 1]);
    evaluator.drive(run.states[0]);
    for (const application of applications) {
      const move = locate(evaluator, state(), application);
      if (!move) return undefined;
      rules.push(move.event);
      evaluator.drive(rewriter.extend(run, move));
    }
    return state() === result ? rules : undefined;
  } catch (error) {
    if (error instanceof Undecided || error instanceof TooManySteps) return undefined;
    if (error instanceof SliceError && error.code === 'self-check') return undefined;
    throw error;
  }
}

/** Maude's `rewrite` takes the first place where a rule applies. */
function locate(
  { graph: { store }, solver }: Evaluator,
  state: Term,
  application: Application,
): Move | undefined {
  const { op, args } = 'rule' in application ? application.rule.left : application.redex;
  const rigid = args.filter((arg) => !isVariable(arg)).length;
  const anywhere = op.role === 'variable' || (collapses(op) && !(op.assoc && rigid >= 2));
  const eventAt = (term: Term): Event | undefined => {
    if (!('rule' in application)) return term === application.redex ? application : undefined;
    if (anywhere ? term.op.kind !== op.kind : term.op !== op) return undefined;
    return unlessUndecided(() => solver?.application(application.rule, term, application.values));
  };
  for (const site of sitesOf(state, false, (term) => anywhere || store.holds(term, op))) {
    const event = eventAt(site.term);
    if (event) return { site, event };
  }
  return undefined;
}
