import { releaseSignals } from '../../signals.js';
import type { Term } from '../../term/types.js';
import { Derivation, type Recording } from '../../trace/derivation.js';
import { TooManySteps } from '../../trace/graph.js';
import { checkHeap, limitError } from '../process/limits.js';
import type { Specification } from '../session/specification.js';
import { refuseExternalObjects } from './external.js';

/** A heavy run is replayed while it is recorded, to see that the recording will do. */
const replayed = new WeakMap<Recording, Derivation>();

/** Builds the derivation of a recording, within the job's limits. */
export async function replay(spec: Specification, recording: Recording): Promise<Derivation> {
  const known = replayed.get(recording);
  if (known) return known;
  const { course } = recording;
  if (course.kind === 'rewrite') refuseExternalObjects(course.result);
  if (course.kind === 'path') refuseExternalObjects(course.path.states.at(-1) as Term);
  await releaseSignals();
  const { limits, maude } = spec.session;
  let deadline = performance.now() + maude.millisecondsLeft;
  const watch = (): void => {
    checkHeap(limits);
    if (performance.now() > deadline) throw limitError('seconds', limits);
  };
  try {
    const derivation = new Derivation(recording, { maxSteps: limits.steps, watch });
    replayed.set(recording, derivation);
    return derivation;
  } catch (error) {
    throw error instanceof TooManySteps ? limitError('steps', limits) : error;
  } finally {
    // The derivation may be sliced at any later time, so from here on only memory is watched.
    deadline = Infinity;
  }
}
