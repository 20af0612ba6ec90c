/**
 * How is a slice told? Each format takes the same `Findings`: the slice, where its run came from,
 * and what Maude said of it afterwards. `picture/` works out what a person sees; the files here
 * write it as text, JSON, DOT, Mermaid or a page.
 *
 *     textReport({ source, slice }, { values: true });
 *     //  2  take  ledger.maude:15  < ann | 30 → 25 >   - take(ann, 5)   if 30 >= 5
 */
import { SliceError } from '../errors.js';
import type { Verification } from '../proof/verify.js';
import { positionText } from '../slice/criteria.js';
import { ForwardSlice } from '../slice/forward/forward.js';
import { Slice, type Criterion } from '../slice/slice.js';
import type { SlicedTrace } from '../slice/sliced-trace.js';
import { ANONYMOUS, isAnonymous } from '../slice/view.js';
import { print } from '../term/print.js';
import { variablesOf } from '../term/store.js';
import { termsOf } from '../term/theory.js';
import { isVariable, type Operator } from '../term/types.js';
import type { Derivation } from '../trace/derivation.js';
import type { Goal } from '../trace/goal.js';
import type { Step } from '../trace/node.js';
import type { Ending, Path } from '../trace/path.js';
import type { Provenance } from '../trace/query.js';
import type { WhyNot } from '../why/explain/answers.js';
import { fragmentText, listed, termText, withValues } from '../why/explain/words.js';
import { holeWriter } from './holes.js';
import { counted, shortPlace } from './words.js';

/** All that a report tells. */
export interface Findings<S extends Slice | ForwardSlice = Slice | ForwardSlice> {
  readonly source: Provenance;
  readonly slice: S;
  readonly verification?: Verification | undefined;
  readonly whyNot?: readonly WhyNot[] | undefined;
  /** The run as a term of Proof(R), checked by Maude. */
  readonly proofTerm?: string | undefined;
}

/** A forward slice has no condition, so none of its holes needs a number. */
export function holesOf(slice: Slice | ForwardSlice): (hole: Operator) => string {
  if (slice instanceof ForwardSlice) return (hole) => (isAnonymous(hole) ? ANONYMOUS : hole.name);
  return holeWriter(slice);
}

export const pathOf = ({ recording: { course } }: Derivation): Path | undefined =>
  course.kind === 'path' ? course.path : undefined;

export function endingOf(derivation: Derivation): Ending | undefined {
  const { goal } = derivation.recording;
  return (
    pathOf(derivation)?.ending ?? (goal?.kind === 'check' ? goal.violation.forever : undefined)
  );
}

/** What could move in a counterexample's loop and never does, and what that suggests. */
export function fairnessLines({ recording: { goal } }: Derivation): string[] {
  const lines = (goal?.kind === 'check' && goal.violation.neverTaken) || [];
  return lines.length > 0
    ? [
        ...lines,
        'this run may only be missing fairness; a fair run may fail too, for another reason',
      ]
    : [];
}

/** Why the formula fails, if the run is a counterexample to one. */
export function reasonOf({ recording: { goal } }: Derivation): string | undefined {
  return goal?.kind === 'check' ? goal.violation.reason : undefined;
}

/** What a step is called: its label, or else what kind of step it is and on which operator. */
export function stepName({ kind, statement, redex }: Step): string {
  if (statement?.label) return statement.label;
  if (kind === 'axiom') return `identity or idempotence of ${redex.op.name.replaceAll('`', '')}`;
  const name = (statement?.left.op.role === 'symbol' ? statement.left : redex).op.name.replaceAll(
    '`',
    '',
  );
  if (kind === 'rule') return statement ? 'unlabelled rule' : `built-in rule ${name}`;
  if (kind === 'closed') return `closed call of ${name}`;
  if (kind === 'membership') return `membership in ${statement?.sort?.name}`;
  return kind === 'equation'
    ? `equation for ${name}`
    : kind === 'memo'
      ? `remembered ${name}`
      : `built-in ${name}`;
}

/** `ledger.maude:15`, for a step of one of the user's own statements. */
export function placeOf({ statement }: Pick<Step, 'statement'>): string | undefined {
  const source = statement?.source;
  return source && shortPlace(source.file, source.line);
}

/** `state 4, which matches crit(X) crit(Y), with X = a, Y = b`. */
function solutionText(
  { pattern, condition, substitution, final }: Goal & { kind: 'search' },
  state: number,
): string {
  const facts = [
    !isVariable(pattern) && `matches ${termText(pattern)}`,
    condition.length > 0 && `meets ${condition.map(fragmentText).join(' /\\ ')}`,
    final && 'is final',
  ].filter((fact) => typeof fact === 'string');
  if (facts.length === 0) return `state ${state}, which the search found`;
  const values = withValues(substitution, variablesOf(...condition.flatMap(termsOf)));
  return `state ${state}, which ${listed(facts)}${values && `,${values}`}`;
}

export function criterionText(criterion: Criterion, { recording, lastState }: Derivation): string {
  if (criterion.kind === 'goal') {
    const { goal } = recording;
    return goal?.kind === 'search'
      ? solutionText(goal, lastState)
      : `what makes ${goal ? print(goal.formula) : 'the formula'} fail`;
  }
  const { state = lastState } = criterion;
  const where =
    state === 'all' ? 'every state' : `state${typeof state === 'string' ? 's' : ''} ${state}`;
  if (criterion.kind === 'pattern') return `${criterion.text} in ${where}`;
  const { position } = criterion;
  return position.whole && position.path.length === 0
    ? `all of ${where}`
    : `position ${positionText(position)} of ${where}`;
}

/** Below the longest string that Node can hold. */
const MOST_CHARACTERS = 400_000_000;

/** Refuses to start on a list of all the states that could never be finished. */
export function requirePrintable(slice: SlicedTrace): void {
  if (!(slice instanceof Slice) || slice.size.sliced <= MOST_CHARACTERS) return;
  const amount = slice.size.sliced.toLocaleString('en-US');
  throw new SliceError('limit', `the sliced states have ${amount} characters, too many to print`, {
    hint: '--summary leaves them out, and text without --full shortens them',
  });
}

/** How far the data of a forward slice reaches. */
export function affectedText(slice: ForwardSlice): string {
  const { kept, first, last, derivation } = slice;
  const dependent = kept.filter((state) => slice.depends(derivation.steps[state - 1])).length;
  const [all, some] = [kept.length, dependent].map((count) => count.toLocaleString('en-US'));
  const steps = `${all} of ${counted(last - first, 'step')}${first > 0 ? ` after state ${first}` : ''}`;
  if (kept.length === 0) return steps;
  return `${steps}; with other data, ${dependent === 0 ? 'each would still apply' : `${some} might not apply`}`;
}
