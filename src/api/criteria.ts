import { SliceError } from '../errors.js';
import { withCallsOpened } from '../maude/driver/heavy/open.js';
import { parsePattern } from '../maude/driver/parse-pattern.js';
import type { Specification } from '../maude/session/specification.js';
import type { Guards } from '../slice/backward/backward.js';
import { parsePosition } from '../slice/criteria.js';
import { ForwardSlice } from '../slice/forward/forward.js';
import { defaultCriterion, Slice, type Criterion, type States } from '../slice/slice.js';
import type { Derivation } from '../trace/derivation.js';

export type StateChoice = States | 'failure';

/** What to observe. With neither `observe` nor `at`, each command has its own default. */
export interface SliceOptions {
  /** Patterns in the module's syntax: `?` is observed whole, `_` is ignored. */
  readonly observe?: string | readonly string[] | undefined;
  /** Positions: `1.2`, `1.2.*` or `*`. `4:1.2` is that position in state 4. */
  readonly at?: string | readonly string[] | undefined;
  /**
   * The state that the criteria refer to, by default the last. Of a range such as `4-8`, or of `all`,
   * it is each one that they fit. `failure` is the one in which the formula has failed.
   */
  readonly state?: StateChoice | readonly StateChoice[] | undefined;
  /** Default `symbolic`. */
  readonly guards?: Guards | undefined;
  /** Keep only where the observed data came from. Such a slice makes no claim, and cannot be verified. */
  readonly origins?: boolean | undefined;
}

/** The data that a forward slice starts from. `state` is by default 0. */
export type ForwardOptions = Omit<SliceOptions, 'guards' | 'origins'>;

const patterns = new WeakMap<Specification, Map<string, Criterion & { kind: 'pattern' }>>();

export async function criteriaOf(
  spec: Specification,
  derivation: Derivation,
  { observe = [], at = [], state, guards }: SliceOptions,
): Promise<Criterion[]> {
  if (guards !== undefined && guards !== 'symbolic' && guards !== 'concrete') {
    throw new SliceError('bad-input', 'the guards are either symbolic or concrete');
  }
  const known = patterns.get(spec) ?? new Map<string, Criterion & { kind: 'pattern' }>();
  patterns.set(spec, known);
  const criteria: Criterion[] = [];
  const chosen = [state ?? []].flat().map((choice) => statesFor(derivation, choice));
  const states = chosen.length > 0 ? [...new Set(chosen)] : [undefined];
  for (const text of [observe].flat()) {
    const pattern = known.get(text) ?? {
      kind: 'pattern',
      text,
      readings: await parsePattern(spec, text),
    };
    known.set(text, pattern);
    for (const state of states) criteria.push({ ...pattern, state });
  }
  for (const text of [at].flat()) {
    const [, own, position] = /^(?:(\d+):)?(.*)$/s.exec(text) as RegExpExecArray;
    for (const state of own ? [Number(own)] : states)
      criteria.push({ kind: 'position', position: parsePosition(position), state });
  }
  return criteria.length > 0
    ? criteria
    : states.map((state) => defaultCriterion(derivation, state));
}

/** Reads a state as the command line and manifests give it. */
export function parseState(text: string): StateChoice {
  if (/^\d+$/.test(text)) return Number(text);
  const [, first, last] = /^(\d+)-(\d+)$/.exec(text) ?? [];
  if (text === 'all' || text === 'failure' || Number(first) <= Number(last))
    return text as StateChoice;
  throw new SliceError(
    'bad-input',
    '--state must be the number of a state, a range such as 4-8, failure, or all',
  );
}

function statesFor({ recording: { goal } }: Derivation, choice: StateChoice): States {
  const state = typeof choice === 'string' ? parseState(choice) : choice;
  if (state !== 'failure') return state;
  if (goal?.kind === 'check') return goal.violation.lastState;
  throw new SliceError('bad-input', 'there is no state of failure, since the run has no formula', {
    hint: 'use check, or give --formula',
  });
}

export async function backwardSliceOf(
  spec: Specification,
  derivation: Derivation,
  options: SliceOptions,
): Promise<Slice> {
  const criteria = await criteriaOf(spec, derivation, options);
  const isResult = (criterion: Criterion): boolean =>
    criterion.kind === 'position' &&
    criterion.state === undefined &&
    criterion.position.whole &&
    criterion.position.path.length === 0;
  return withCallsOpened(
    spec,
    derivation,
    (run) => new Slice(run, criteria, options.guards ?? 'symbolic', options.origins),
    !options.origins && criteria.some(isResult),
  );
}

/** A forward slice has no default: from a whole state, it is the whole run. */
export function requireChoice({ observe = [], at = [] }: ForwardOptions): void {
  if ([observe, at].flat().length > 0) return;
  throw new SliceError('bad-input', 'a forward slice needs data to start from', {
    hint: "choose them with a pattern or a position: --observe 'take(ann, ?)', --at 1.2",
  });
}

export async function forwardSliceOf(
  spec: Specification,
  derivation: Derivation,
  { observe, at, state = 0 }: ForwardOptions,
): Promise<ForwardSlice> {
  requireChoice({ observe, at });
  const criteria = await criteriaOf(spec, derivation, { observe, at, state });
  return withCallsOpened(spec, derivation, (run) => new ForwardSlice(run, criteria));
}
