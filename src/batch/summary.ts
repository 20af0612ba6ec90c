import type { Report } from '../report/json.js';
import { counted } from '../report/text-trace.js';
import { resultPath, SUMMARY_VERSION, type Result } from './folder.js';
import type { Failure, Outcome } from './job.js';

/** One line of the summary. */
export interface Line extends Partial<Pick<Report, 'module' | 'reason' | 'steps' | 'size'>> {
  readonly version: typeof SUMMARY_VERSION;
  readonly job: string;
  readonly status: Outcome['status'];
  /** The job's file, from the summary's folder. */
  readonly result: string;
  readonly group?: string;
  readonly error?: Failure;
}

/** Enough of a slice to recognise it by. */
export interface Outline {
  readonly from: string;
  readonly steps: string;
  readonly to: string;
}

/** What is kept in memory of a job that has ended. */
export interface Entry {
  readonly line: Line;
  readonly outline?: Outline;
}

export interface Group {
  readonly id: string;
  /** In the order of the jobs. The first stands for them all. */
  readonly members: readonly Line[];
  readonly outline: Outline;
}

const LONGEST_OUTLINE = 600;

export const clipped = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1).replace(/\p{Cs}$/u, '')}…` : text;

function outlineOf({ states, sequent, steps }: Report): Outline {
  const names = states?.flatMap(({ step }) =>
    step
      ? [step.label ?? (step.line === undefined ? step.kind : `${step.kind} at line ${step.line}`)]
      : [],
  );
  const runs: { name: string; times: number }[] = [];
  for (const name of names ?? []) {
    const last = runs.at(-1);
    if (last?.name === name) last.times++;
    else runs.push({ name, times: 1 });
  }
  const listed = runs.map(({ name, times }) => (times > 1 ? `${name} ×${times}` : name)).join(', ');
  const [from, kept, to] = [
    states?.[0].term ?? sequent.from,
    listed || counted(steps.kept, 'step'),
    states?.at(-1)?.term ?? sequent.to,
  ].map((text) => clipped(text, LONGEST_OUTLINE));
  return { from, steps: kept, to };
}

export function entryOf(result: Result): Entry {
  const { job, status } = result;
  const line = { version: SUMMARY_VERSION, job, status, result: resultPath(job, status) } as const;
  if (result.status !== 'sliced') return { line: { ...line, error: result.error } };
  const { module, reason, steps, size } = result.report;
  return {
    line: { ...line, group: result.group, module, reason, steps, size },
    outline: outlineOf(result.report),
  };
}

/** The groups of equal slices, the largest first. */
export function groupsOf(entries: readonly Entry[]): Group[] {
  const groups = new Map<string, Group & { members: Line[] }>();
  for (const { line, outline } of entries) {
    if (line.group === undefined || !outline) continue;
    const group = groups.get(line.group) ?? { id: line.group, members: [], outline };
    group.members.push(line);
    groups.set(group.id, group);
  }
  return [...groups.values()].sort((a, b) => b.members.length - a.members.length);
}

export const summaryText = (entries: readonly Entry[]): string =>
  entries.map(({ line }) => `${JSON.stringify(line)}\n`).join('');

export const withStatus = (entries: readonly Entry[], status: Line['status']): Line[] =>
  entries.map(({ line }) => line).filter((line) => line.status === status);

/** Such as "200 jobs: 197 sliced in 4 groups, 3 failed". */
export function tally(entries: readonly Entry[], total: number): string {
  const part = (count: number, words: string): string[] =>
    count > 0 ? [`${count.toLocaleString('en-US')} ${words}`] : [];
  const count = (status: Line['status']): number => withStatus(entries, status).length;
  const parts = [
    ...part(count('sliced'), `sliced in ${counted(groupsOf(entries).length, 'group')}`),
    ...part(count('nothing-to-slice'), 'with nothing to slice'),
    ...part(count('not-sliceable'), 'not sliceable'),
    ...part(count('failed'), 'failed'),
    ...part(total - entries.length, 'not done yet'),
  ];
  return counted(total, 'job') + (parts.length > 0 ? `: ${parts.join(', ')}` : '');
}
