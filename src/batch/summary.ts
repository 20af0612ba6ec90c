import { counted } from '../report/words.js';
import type { Brief, Outline } from './brief.js';
import { resultPath, SUMMARY_VERSION, type Head } from './folder.js';
import type { Failure, Outcome } from './job.js';

/** One line of the summary. */
export interface Line extends Partial<Omit<Brief, 'outline'>> {
  readonly version: typeof SUMMARY_VERSION;
  readonly job: string;
  readonly status: Outcome['status'];
  /** The job's file, from the summary's folder. */
  readonly result: string;
  readonly cause?: string;
  readonly group?: string;
  readonly error?: Failure;
}

/** What is kept in memory of a job that has ended. Only the first of a cause needs its outline. */
export interface Entry {
  readonly line: Line;
  readonly outline?: Outline;
}

/** The jobs that have one cause. */
export interface Cause {
  readonly id: string;
  /** In the order of the jobs. The first stands for them all. */
  readonly members: readonly Line[];
  readonly outline: Outline;
}

export function entryOf(head: Head): Entry {
  const { job, status } = head;
  const line = { version: SUMMARY_VERSION, job, status, result: resultPath(job, status) } as const;
  if (head.status !== 'sliced') return { line: { ...line, error: head.error } };
  const { outline, ...brief } = head.brief;
  return { line: { ...line, cause: head.cause, group: head.group, ...brief }, outline };
}

/** The causes, the commonest first. */
export function causesOf(entries: readonly Entry[]): Cause[] {
  const causes = new Map<string, Cause & { members: Line[] }>();
  for (const { line, outline } of entries) {
    if (line.cause === undefined) continue;
    if (causes.get(line.cause)?.members.push(line) || !outline) continue;
    causes.set(line.cause, { id: line.cause, members: [line], outline });
  }
  return [...causes.values()].sort((a, b) => b.members.length - a.members.length);
}

export const summaryText = (entries: readonly Entry[]): string =>
  entries.map(({ line }) => `${JSON.stringify(line)}\n`).join('');

export const withStatus = (entries: readonly Entry[], status: Line['status']): Line[] =>
  entries.map(({ line }) => line).filter((line) => line.status === status);

/** Such as "200 jobs: 197 sliced (4 causes), 3 failed". */
export function tally(entries: readonly Entry[], total: number): string {
  const part = (count: number, words: string): string[] =>
    count > 0 ? [`${count.toLocaleString('en-US')} ${words}`] : [];
  const count = (status: Line['status']): number => withStatus(entries, status).length;
  const parts = [
    ...part(count('sliced'), `sliced (${counted(causesOf(entries).length, 'cause')})`),
    ...part(count('nothing-to-slice'), 'with nothing to slice'),
    ...part(count('not-sliceable'), 'not sliceable'),
    ...part(count('failed'), 'failed'),
    ...part(total - entries.length, 'not done yet'),
  ];
  return counted(total, 'job') + (parts.length > 0 ? `: ${parts.join(', ')}` : '');
}
