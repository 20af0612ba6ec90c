import { counted } from '../report/words.js';
import { clipped } from './brief.js';
import { errorOf } from './job.js';
import { causesOf, tally, withStatus, type Entry } from './summary.js';

const MOST_CAUSES = 10;
const WIDTH = 90;

/** A name or a term may hold characters that would steer a terminal. */
const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, ' ');

/** What a finished batch prints: the counts, and the commonest causes. */
export function overview(entries: readonly Entry[], index: string): string {
  const causes = causesOf(entries);
  const lines = causes.slice(0, MOST_CAUSES).flatMap(({ members, outline }) => {
    const [{ job, reason }] = members;
    const about = [reason ?? outline.to, `by ${outline.steps}`];
    return [
      `${String(members.length).padStart(5)} × ${job}`,
      ...about.map((text) => `        ${clipped(text, WIDTH)}`),
    ];
  });
  if (causes.length > MOST_CAUSES)
    lines.push(`        and ${counted(causes.length - MOST_CAUSES, 'more cause')}`);
  return printable([tally(entries, entries.length), ...lines, `Index: ${index}`, ''].join('\n'));
}

/** Names each job that gave no slice, with the cause. Failures come last, where they are seen. */
export function unslicedText(entries: readonly Entry[]): string {
  const statuses = ['nothing-to-slice', 'not-sliceable', 'failed'] as const;
  const lines = statuses.flatMap((status) =>
    withStatus(entries, status).map(({ job, error }) => {
      const text = error ? errorOf(error).describe() : '';
      const cause = status === 'failed' ? text.replaceAll('\n', '\n    ') : text.split('\n')[0];
      return `${status.replaceAll('-', ' ')}: ${job}: ${cause}\n`;
    }),
  );
  return printable(lines.join(''));
}

/** The highest status of a failed job. With no failure, 0 if any job was sliced. */
export function exitCodeOf(entries: readonly Entry[]): number {
  const failed = withStatus(entries, 'failed');
  const sliced = withStatus(entries, 'sliced').length > 0 || entries.length === 0;
  return failed.reduce(
    (code, { error }) => Math.max(code, error ? errorOf(error).exitCode : 0),
    sliced ? 0 : 1,
  );
}
