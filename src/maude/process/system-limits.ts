// The limits that `ulimit` puts on memory, as clusters do. Node dies of them with no message of ours,
// so they are watched. Only Linux tells them, and only Linux enforces them.
import { readFileSync } from 'node:fs';
import { SliceError } from '../../errors.js';

interface SystemLimit {
  readonly flag: string;
  readonly bytes: number;
  /** The line of /proc/self/status that says how much of it is used. */
  readonly used: RegExp;
}

const KINDS = [
  { flag: '-v', limit: /^Max address space +(\d+)/m, used: /^VmSize:\s+(\d+)/m },
  { flag: '-d', limit: /^Max data size +(\d+)/m, used: /^VmData:\s+(\d+)/m },
];

function aboutSelf(name: string): string {
  try {
    return readFileSync(`/proc/self/${name}`, 'latin1');
  } catch {
    return '';
  }
}

let known: readonly SystemLimit[] | undefined;

/** Those that are set, the lowest first. */
function systemLimits(): readonly SystemLimit[] {
  if (known) return known;
  const text = aboutSelf('limits');
  return (known = KINDS.flatMap(({ flag, limit, used }) => {
    const bytes = limit.exec(text)?.[1];
    return bytes === undefined ? [] : [{ flag, bytes: Number(bytes), used }];
  }).sort((a, b) => a.bytes - b.bytes));
}

/** The most bytes that the system gives any one process of ours. */
export const systemLimit = (): number => systemLimits()[0]?.bytes ?? Infinity;

/** How many more bytes the system would give this process, all its threads together. */
export function systemRoom(): number {
  const limits = systemLimits();
  const status = limits.length > 0 ? aboutSelf('status') : '';
  return Math.min(
    ...limits.map(({ bytes, used }) => bytes - Number(used.exec(status)?.[1]) * 1024),
  );
}

/** Only for when `systemLimit` is finite. */
export function systemLimitError(): SliceError {
  const [{ flag, bytes }] = systemLimits();
  const amount = Math.round(bytes / 2 ** 20).toLocaleString('en-US');
  const message = `the system's memory limit of ${amount} MB was reached (ulimit ${flag})`;
  return new SliceError('limit', message, {
    hint: `raise ulimit ${flag}, or ask the scheduler for more memory${flag === '-v' ? '; Node counts about 750 MB against it before it starts' : ''}`,
  });
}
