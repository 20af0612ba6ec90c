/**
 * How is a run recorded whose equations are too many to trace? Maude profiles it first, at full
 * speed. If it is heavy, Maude runs it again in a copy of the module that prints only the rules and
 * the results of the *closed* calls, and the replay fills in the rest. Later, `withCallsOpened` traces the
 * closed calls that a slice turns out to need.
 *
 *     const { heavy, profile } = await weigh(spec, start, { steps });
 *     const recording = heavy && (await recordHeavy(spec, start, { steps }, profile));
 */
import type { Tree } from '../../../term/types.js';
import type { Recording } from '../../../trace/derivation.js';
import { isComputed } from '../../../trace/replay/closed-calls.js';
import type { Specification } from '../../session/specification.js';
import type { Progress } from '../record.js';
import { traceCalls } from './open.js';
import { closedFunctions } from './plan.js';
import { commandText, type Profile, type RunCommand } from './profile.js';
import { replays, runInCopy } from './run-copy.js';

/** Records a heavy run. Gives nothing if the copy or the replay does not come to Maude's own result. */
export async function recordHeavy(
  spec: Specification,
  start: Tree,
  command: RunCommand,
  profile: Profile,
  progress?: Progress,
): Promise<Recording | undefined> {
  const { theory, session, terms } = spec;
  const { kind } = start.op;
  const result = terms.read(profile.results[0], kind);
  const stateKind = command === 'reduce' ? undefined : kind;
  const functions = closedFunctions(theory, profile.matches, session.limits.budget, stateKind);
  // A rule's small values nearly always tell which match Maude took. If not, all of them do.
  for (const thorough of command === 'reduce' ? [false] : [false, true]) {
    const run = await runInCopy(
      spec,
      { functions, thorough, progress },
      (copy) => `${commandText(command)} ${copy.term(start)} .`,
    );
    if (run?.results.length !== 1 || terms.read(run.results[0], kind) !== result) break;
    const { events, rules, closed } = run;
    const course = command === 'reduce' ? { kind: command } : { kind: 'rewrite' as const, rules };
    const recording = { theory, events, start, course: { ...course, result } };
    if (!(await replays(spec, recording))) continue;
    if (command !== 'reduce') return recording;
    const calls = [...closed.results.keys()].filter((call) => !isComputed(call.op));
    const opened = await traceCalls(spec, recording, calls);
    return opened && (await replays(spec, opened)) ? opened : recording;
  }
  return undefined;
}
