import type { Tree } from '../../term/types.js';
import type { Recording } from '../../trace/derivation.js';
import type { Specification } from '../session/specification.js';
import { brevityOf, FULL_TRACE } from './brief-trace.js';
import { prefix } from './evaluate.js';
import { recordHeavy } from './heavy/heavy.js';
import { commandText, weigh, type RunCommand } from './heavy/profile.js';
import { recordReduction, recordRewrite, type Progress } from './record.js';
import { withUntracedRun } from './untraced-run.js';

/** Records a `reduce` or `rewrite`. Maude first does it untraced, which tells how much to trace. */
export async function recordRun(
  spec: Specification,
  start: Tree,
  command: RunCommand,
  progress?: Progress,
): Promise<Recording> {
  const { profile, heavy } = await weigh(spec, start, command);
  const closed = heavy && (await recordHeavy(spec, start, command, profile, progress));
  if (closed) return closed;
  const brevity = profile ? brevityOf(spec, start, command, profile) : FULL_TRACE;
  const run =
    command === 'reduce'
      ? recordReduction(spec, start, progress, brevity)
      : recordRewrite(spec, start, command.steps, progress, brevity);
  return withUntracedRun(spec.session, () => `${commandText(command)} ${prefix(start)} .`, run);
}
