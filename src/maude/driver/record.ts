import { SliceError } from '../../errors.js';
import { subterms } from '../../term/store.js';
import { termsOf } from '../../term/theory.js';
import type { Term, Tree } from '../../term/types.js';
import type { Derivation, Recording } from '../../trace/derivation.js';
import { claimsFinal, goalTerms, type Goal } from '../../trace/goal.js';
import type { Path } from '../../trace/path.js';
import { TraceReader } from '../output/tracer.js';
import { limitError } from '../process/limits.js';
import type { Specification } from '../session/specification.js';
import { FULL_TRACE, RuleReader } from './brief-trace.js';
import { driverOf } from './choose.js';
import type { Driver, TraceOption, Tracer } from './driver.js';

/** Is told how many steps Maude has reported so far. */
export type Progress = (steps: number) => void;

/** Reads the trace into a table of events, within the limit on steps. */
export class Recorder implements Tracer {
  readonly reader: TraceReader;
  readonly without: TraceOption[] = [];

  constructor(
    private readonly spec: Specification,
    private readonly progress: Progress | undefined,
    linear = false,
    brevity = FULL_TRACE,
  ) {
    this.reader = new TraceReader(spec.terms, spec.statementsByText, linear);
    if (brevity.values) {
      this.without.push('substitution');
      this.reader.matchWith(spec.theory);
    }
    if (brevity.redexes) this.without.push('rls');
    driverOf(spec).forget();
  }

  read(lines: string[]): void {
    this.reader.read(lines);
    watch(this.spec, this.progress, this.reader.count);
  }
}

/** Is told how many steps have been read. */
export function watch(
  { session }: Specification,
  progress: Progress | undefined,
  steps: number,
): void {
  if (steps > session.limits.steps) throw limitError('steps', session.limits);
  progress?.(steps);
}

export async function recordReduction(
  spec: Specification,
  start: Tree,
  progress?: Progress,
  brevity = FULL_TRACE,
): Promise<Recording> {
  const recorder = new Recorder(spec, progress, false, brevity);
  const [result] = await driverOf(spec).reduce([start], recorder);
  const { events } = recorder.reader;
  return { theory: spec.theory, events, start, course: { kind: 'reduce', result } };
}

export async function recordRewrite(
  spec: Specification,
  start: Tree,
  steps: number | undefined,
  progress?: Progress,
  brevity = FULL_TRACE,
): Promise<Recording> {
  if (steps !== undefined && !(Number.isSafeInteger(steps) && steps >= 0)) {
    throw new SliceError('bad-input', 'the number of steps must be a whole number, 0 or more');
  }
  const apart = brevity.redexes && new RuleReader(spec, (count) => watch(spec, progress, count));
  let rules = apart ? apart.rules : [];
  try {
    if (apart) await driverOf(spec).rewrite(start, steps, apart);
    const recorder = new Recorder(spec, progress, true, brevity);
    const { reader } = recorder;
    if (apart) reader.count = rules.length;
    else rules = reader.rules;
    const driver = driverOf(spec);
    // Maude has no bound of 0.
    const result =
      steps === 0
        ? (await driver.reduce([start], recorder))[0]
        : await driver.rewrite(start, steps, recorder);
    const { events } = reader;
    return { theory: spec.theory, events, start, course: { kind: 'rewrite', rules, result } };
  } catch (error) {
    const rewriting = steps === undefined && rules.length > 0;
    if (!rewriting || !(error instanceof SliceError) || error.code !== 'limit') throw error;
    throw new SliceError('limit', error.message, {
      hint: 'the rules may never stop applying: bound the run with --steps N, or raise the limit',
    });
  }
}

/** Traces only the steps of a path that was found untraced, and what its goal evaluates. */
export async function recordPath(
  spec: Specification,
  start: Tree,
  path: Path,
  goal: Goal | undefined,
  progress?: Progress,
): Promise<Recording> {
  const fragmentPaths = await rewriteFragmentPaths(spec, goal);
  const recorder = new Recorder(spec, progress);
  const { states, locations } = path;
  const driver = driverOf(spec);
  const [, , found] = await Promise.all([
    driver.reduce(
      [start, ...(goal ? goalTerms(spec.theory.store, goal, (i) => states[i]) : [])],
      recorder,
    ),
    // A search for a successor that is not there shows why each rule fails.
    goal && claimsFinal(goal) && driver.successors(states[states.length - 1], recorder),
    traceSteps(driver, path, recorder),
    ...fragmentPaths.map((inner) => traceSteps(driver, inner, recorder)),
  ]);
  const missing = found.indexOf(false);
  if (missing >= 0) {
    throw new SliceError(
      locations ? 'bad-input' : 'self-check',
      `step ${missing + 1} is not a step: no rule of ${spec.session.module} leads from state ${missing} to state ${missing + 1}`,
      {
        location: locations?.[missing + 1],
        hint: 'was the trace made with this module, as it is now?',
      },
    );
  }
  const { events } = recorder.reader;
  return { theory: spec.theory, events, start, course: { kind: 'path', path }, goal };
}

/** Adds to the recording of any run a goal that was found afterwards, with what that evaluates. */
export async function recordGoal(
  spec: Specification,
  run: Derivation,
  goal: Goal,
): Promise<Recording> {
  const { recording, graph, lastState } = run;
  const recorder = new Recorder(spec, undefined);
  const driver = driverOf(spec);
  const stateAt = (index: number): Term => graph.termOf(run.rootOf(index));
  await driver.reduce(goalTerms(spec.theory.store, goal, stateAt), recorder);
  if (claimsFinal(goal)) await driver.successors(stateAt(lastState), recorder);
  const [{ events }, more] = [recording, recorder.reader.events];
  for (const event of more.equations.values()) events.addEquation(event);
  for (const event of more.remembered.values()) events.addRemembered(event);
  for (const event of [...more.memberships.values()].flat()) events.addMembership(event);
  return { ...recording, goal };
}

/** Says, for each state but the last, whether some rule leads from it to the next. */
function traceSteps(
  driver: Driver,
  { states, labels }: Path,
  recorder: Recorder,
): Promise<boolean[]> {
  const hasVariables = states.length > 1 && subterms(states[0]).some(isUnknown);
  const step = async (wanted: string | undefined, i: number): Promise<boolean> => {
    const [from, to] = [states[i], states[i + 1]];
    // As a pattern, a state with variables would match other successors too.
    if (hasVariables) return (await driver.successors(from, recorder)).includes(to);
    let label: string | undefined;
    const found = await driver.step(from, to, {
      read(lines) {
        recorder.read(lines);
        label = recorder.reader.rules.at(-1)?.statement?.label;
      },
    });
    // Several rules may lead to one state, and the first is not always the one that the path names.
    if (found && wanted && wanted !== label) await driver.successors(from, recorder);
    return found;
  };
  return Promise.all(labels.map(step));
}

/** The runs that solve the rewrite fragments in the condition of a search. */
async function rewriteFragmentPaths(spec: Specification, goal: Goal | undefined): Promise<Path[]> {
  if (goal?.kind !== 'search') return [];
  const paths: Path[] = [];
  for (const fragment of goal.condition.filter(({ kind }) => kind === 'rewrite')) {
    const [start, pattern] = termsOf(fragment).map((term) =>
      spec.theory.store.substitute(term, goal.substitution),
    );
    const search = { start, pattern, condition: [], depth: undefined, solution: 1 };
    const { path } = await driverOf(spec).search({ ...search, arrow: '*' });
    if (path) paths.push(path);
  }
  return paths;
}

/** A variable, or one in the term of a run, which is read as a constant. */
export const isUnknown = ({ op }: Term): boolean =>
  op.role === 'variable' || (op.role === 'literal' && !op.hook);
