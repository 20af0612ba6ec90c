import { SliceError } from '../errors.js';
import { parsePattern } from '../maude/driver/parse-pattern.js';
import type { Specification } from '../maude/session/specification.js';
import type { Guards } from '../slice/backward/backward.js';
import { parsePosition } from '../slice/criteria.js';
import { ForwardSlice } from '../slice/forward/forward.js';
import { defaultCriterion, Slice, type Criterion } from '../slice/slice.js';
import type { Derivation } from '../trace/derivation.js';

/** What to observe. With neither `observe` nor `at`, each command has its own default. */
export interface SliceOptions {
  /** Patterns in the module's syntax: `?` is observed whole, `_` is ignored. */
  readonly observe?: string | readonly string[] | undefined;
  /** Positions: `1.2`, `1.2.*` or `*`. `4:1.2` is that position in state 4. */
  readonly at?: string | readonly string[] | undefined;
  /** The state that the criteria refer to, by default the last. `all` is each one that they fit. */
  readonly state?: number | 'all' | undefined;
  /** Default `symbolic`. */
  readonly guards?: Guards | undefined;
}

/** The data that a forward slice starts from. `state` is by default 0. */
export type ForwardOptions = Omit<SliceOptions, 'guards'>;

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
  for (const text of [observe].flat()) {
    const pattern = known.get(text) ?? {
      kind: 'pattern',
      text,
      readings: await parsePattern(spec, text),
    };
    known.set(text, pattern);
    criteria.push({ ...pattern, state });
  }
  for (const text of [at].flat()) {
    const [, own, position] = /^(?:(\d+):)?(.*)$/s.exec(text) as RegExpExecArray;
    criteria.push({
      kind: 'position',
      position: parsePosition(position),
      state: own ? Number(own) : state,
    });
  }
  return criteria.length > 0 ? criteria : [defaultCriterion(derivation, state)];
}

export async function backwardSliceOf(
  spec: Specification,
  derivation: Derivation,
  options: SliceOptions,
): Promise<Slice> {
  const criteria = await criteriaOf(spec, derivation, options);
  return new Slice(derivation, criteria, options.guards ?? 'symbolic');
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
  return new ForwardSlice(derivation, await criteriaOf(spec, derivation, { observe, at, state }));
}
