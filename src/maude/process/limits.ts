import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { SliceError } from '../../errors.js';

/** What one job may use before it is stopped. */
export interface Limits {
  /** Time spent waiting for Maude, reading its answers and building the derivation. */
  readonly seconds: number;
  /** Steps of the derivation, equation steps included. */
  readonly steps: number;
  /** Text that Maude's tracer prints. */
  readonly traceMegabytes: number;
  /** Memory, for Maude and for the slicer each. */
  readonly memoryMegabytes: number;
}

export const DEFAULT_LIMITS: Limits = {
  seconds: 60,
  steps: 5_000_000,
  traceMegabytes: 2_000,
  memoryMegabytes: 4_096,
};

export const MEGABYTE = 1 << 20;
/** The part of Node's heap that holds no lasting data. Node may give up from 80% of the rest. */
const YOUNG_GENERATION = 48 * MEGABYTE;

const WORDING: Readonly<Record<keyof Limits, { what: string; unit: string; flag: string }>> = {
  seconds: { what: 'time limit', unit: 's', flag: '--timeout' },
  steps: { what: 'step limit', unit: 'steps', flag: '--max-steps' },
  traceMegabytes: { what: 'trace size limit', unit: 'MB', flag: '--max-trace' },
  memoryMegabytes: { what: 'memory limit', unit: 'MB', flag: '--max-memory' },
};

/** The error for a limit that was reached. */
export function limitError(name: keyof Limits, limits: Limits): SliceError {
  const { what, unit, flag } = WORDING[name];
  const amount = limits[name].toLocaleString('en-US');
  return new SliceError('limit', `the ${what} of ${amount} ${unit} was reached (${flag})`, {
    hint: `the run may never end; if it does, raise ${flag}`,
  });
}

/** Stops before Node runs out of heap, which would end it with no message of ours. */
export function checkHeap(limits: Limits): void {
  const available = getHeapStatistics().heap_size_limit;
  const allowed = limits.memoryMegabytes * MEGABYTE;
  const ceiling = Math.min(allowed, (available - YOUNG_GENERATION) * 0.7);
  if (getHeapStatistics().used_heap_size < ceiling) return;
  // What an earlier job left behind counts as used until it is collected.
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
  if (getHeapStatistics().used_heap_size < 0.8 * ceiling) return;
  if (ceiling === allowed) throw limitError('memoryMegabytes', limits);
  const amount = Math.round(available / MEGABYTE).toLocaleString('en-US');
  throw new SliceError('limit', `Node's memory limit of ${amount} MB was reached`, {
    hint: 'the run may never end; if it does, set NODE_OPTIONS=--max-old-space-size=MEGABYTES',
  });
}

/** The defaults, overridden by the limits that are given. */
export function withDefaults(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(WORDING) as (keyof Limits)[]) {
    const value = given[name] ?? limits[name];
    if (!(value > 0)) {
      throw new SliceError('bad-input', `${WORDING[name].flag} must be a positive number`);
    }
    limits[name] = value;
  }
  return limits;
}
