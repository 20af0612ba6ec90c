/**
 * How is a run recorded whose equations are too many to trace? Maude profiles it first, at full
 * speed. If it is heavy, Maude runs it again in a copy of the module that prints only the rules and
 * the results of the *closed* calls, and the replay fills in the rest. Later, `withCallsOpened` traces the
 * closed calls that a slice turns out to need.
 *
 *     const { heavy, profile } = await weigh(spec, start, { steps });
 *     const recording = heavy && (await recordHeavy(spec, start, { steps }, profile));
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
import { watch, type Progress } from '../record.js';
import { COPY, Copy } from './copy.js';
import { traceCalls } from './open.js';
import { closedFunctions } from './plan.js';
import { commandText, type Profile, type RunCommand } from './profile.js';
import { LogReader, type Application } from './read-log.js';

/** Records a heavy run. Gives nothing if it must be traced whole after all. */
export async function recordHeavy(
  spec: Specification,
  start: Tree,
  command: RunCommand,
  profile: Profile,
  progress?: Progress,
): Promise<Recording | undefined> {
  needCommands(spec, 'its equations are too many to trace; --budget raises that bound');
  const recording = await recordClosed(spec, start, command, profile, progress);
  if (!recording || command !== 'reduce') return recording;
  const calls = recording.events.heavy?.closed.results.keys() ?? [];
  const wanted = [...calls].filter((call) => !isComputed(call.op));
  return (await traceCalls(spec, recording, wanted)) ?? recording;
}

/** Gives nothing if the copy or the replay does not come to Maude's own result. */
async function recordClosed(
  spec: Specification,
  start: Tree,
  command: RunCommand,
  profile: Profile,
  progress?: Progress,
): Promise<Recording | undefined> {
  const { theory, session } = spec;
  const stateKind = command === 'reduce' ? undefined : start.op.kind;
  const result = profile.result();
  const functions = closedFunctions(theory, profile.matches, session.limits.budget, stateKind);
  // A rule's small values nearly always tell which match Maude took. If not, all of them do.
  for (const thorough of command === 'reduce' ? [false] : [false, true]) {
    const closed = new ClosedCalls(functions);
    const events = new EventTable({ theory, closed });
    const copy = new Copy(theory, closed, thorough);
    const log = new LogReader(spec, copy, closed, events, (steps) => watch(spec, progress, steps));
    const text = `${commandText(command)} ${copy.term(start)} .`;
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
