import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { SliceError } from '../../errors.js';
import { systemLimit, systemLimitError, systemRoom } from './system-limits.js';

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
  /** Equation steps to trace. It stops no job: a run with more has its function calls closed. */
  readonly budget: number;
}

export const DEFAULT_LIMITS: Limits = {
  seconds: 60,
  steps: 5_000_000,
  traceMegabytes: 2_000,
  memoryMegabytes: 4_096,
  budget: 100_000,
};

export const MEGABYTE = 1 << 20;
/** The part of Node's heap that holds no lasting data. Node may give up from 80% of the rest. */
const YOUNG_GENERATION = 48 * MEGABYTE;
const SYSTEM_RESERVE = 96 * MEGABYTE;

const WORDING: Readonly<Record<keyof Limits, { what: string; unit: string; flag: string }>> = {
  seconds: { what: 'time limit', unit: 's', flag: '--timeout' },
  steps: { what: 'step limit', unit: 'steps', flag: '--max-steps' },
  traceMegabytes: { what: 'trace size limit', unit: 'MB', flag: '--max-trace' },
  memoryMegabytes: { what: 'memory limit', unit: 'MB', flag: '--max-memory' },
  budget: { what: 'budget', unit: 'steps', flag: '--budget' },
};

/** The error for a limit that was reached. */
export function limitError(name: keyof Limits, limits: Limits): SliceError {
  const { what, unit, flag } = WORDING[name];
  const amount = limits[name].toLocaleString('en-US');
  return new SliceError('limit', `the ${what} of ${amount} ${unit} was reached (${flag})`, {
    hint: `the run may never end; if it does, raise ${flag}`,
  });
}

/** The error for memory that the system refused, to Maude or to us. */
export const outOfMemory = (limits: Limits): SliceError =>
  systemLimit() < limits.memoryMegabytes * MEGABYTE
    ? systemLimitError()
    : limitError('memoryMegabytes', limits);

/** Which limit on our own memory is reached, if `share` of it counts as all. */
function reachedLimit(limits: Limits, share: number): SliceError | undefined {
  const { used_heap_size: heap, external_memory: arrays, heap_size_limit } = getHeapStatistics();
  if (heap + arrays >= share * limits.memoryMegabytes * MEGABYTE)
    return limitError('memoryMegabytes', limits);
  // Before the next check, the young generation may fill and the largest table double.
  if (systemRoom() < (SYSTEM_RESERVE + heap / 4) / share) return systemLimitError();
  if (heap < share * (heap_size_limit - YOUNG_GENERATION) * 0.7) return undefined;
  const amount = Math.round(heap_size_limit / MEGABYTE).toLocaleString('en-US');
  return new SliceError('limit', `Node's memory limit of ${amount} MB was reached`, {
    hint: 'the run may never end; if it does, set NODE_OPTIONS=--max-old-space-size=MEGABYTES',
  });
}

/** Stops before Node runs out of memory, which would end it with no message of ours. */
export function checkHeap(limits: Limits): void {
  if (!reachedLimit(limits, 1)) return;
  // What an earlier job left behind counts as used until it is collected.
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
  const error = reachedLimit(limits, 0.8);
  if (error) throw error;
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
