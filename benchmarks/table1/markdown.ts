import { SliceError } from '../../src/errors.js';
import { markdownTable, type Column } from '../harness.js';
import type { Constant } from './constants.js';
import type { Figure, Row } from './rows.js';

export const rowName = ({ trace, criterion }: Row): string => `${trace}.${criterion}`;

export const percent = (share: number, digits = 2): string => `${(100 * share).toFixed(digits)}%`;

const count = (value?: number): string => value?.toLocaleString('en-US') ?? '';

const figure = ({ sliced, reduction }: Figure): string =>
  `${count(sliced)} (${percent(reduction, 1)})`;

const OURS: Column<Row>[] = [
  ['Row', rowName],
  ['Original', (row) => count(row.original)],
  ['Sliced', (row) => count(row.sliced)],
  ['Reduction', (row) => percent(row.reduction)],
  ['Condition', (row) => count(row.condition)],
  ['Verified', (row) => row.verification.method],
  ['Origins alone', ({ origins }) => percent(origins.reduction, 1)],
  ['iJulienne', ({ iJulienne }) => (iJulienne ? percent(iJulienne, 1) : '')],
];

const PAPERS: Column<Row>[] = [
  ['Paper: original', ({ paper }) => count(paper?.original)],
  ['Sliced', ({ paper }) => count(paper?.sliced)],
  ['Reduction', ({ paper }) => (paper ? percent(paper.reduction) : '')],
];

const RUN: Column<Row>[] = [
  ['Row', rowName],
  ['Printed', (row) => `${(row.printed / 1000).toFixed(1)} kB`],
  ['State', (row) => String(row.state)],
  ['Steps kept', (row) => `${row.keptSteps} of ${row.steps}`],
  ['Time', (row) => `${row.seconds.toFixed(2)} s`],
  ['Slicing', (row) => `${Math.round(row.sliceSeconds * 1000)} ms`],
  [
    'Constants needed',
    ({ constants }) => `${constants.filter((c) => c.refutedBy).length} of ${constants.length}`,
  ],
];

const CONSTANTS: Column<Constant>[] = [
  ['Constant', ({ symbol }) => `\`${symbol}\``],
  ['States that show it', ({ states }) => String(states)],
  ['Refuted with this in its place', ({ refutedBy }) => (refutedBy ? `\`${refutedBy}\`` : '')],
];

const STRICTER: Column<Row>[] = [
  ['Row', rowName],
  ['With condition', (row) => figure(row.withCondition)],
  ['No step dropped', (row) => figure(row.noStepDropped)],
  ['Every state observed', (row) => figure(row.everyState)],
];

export function tables(rows: readonly Row[], hardware: string): string {
  const papers = rows.some(({ paper }) => paper) ? PAPERS : [];
  return [
    markdownTable([...OURS, ...papers], rows),
    markdownTable(RUN, rows),
    markdownTable(STRICTER, rows),
    `One run on ${hardware}.`,
  ].join('\n\n');
}

/** What keeps the least reduced row from being smaller. */
export function obstacles(rows: readonly Row[]): string {
  const weakest = rows.reduce((a, b) => (b.reduction < a.reduction ? b : a));
  return `The least reduced row is ${rowName(weakest)}:\n\n${markdownTable(CONSTANTS, weakest.constants)}`;
}

/** Replaces what stands between the comments `<!-- NAME -->` and `<!-- end of NAME -->`. */
export function withBlock(page: string, name: string, block: string): string {
  const [open, close] = [`<!-- ${name} -->`, `<!-- end of ${name} -->`];
  const start = page.indexOf(open);
  const end = page.indexOf(close, start);
  if (start < 0 || end < 0) throw new SliceError('bad-input', `the page lacks ${open} or ${close}`);
  return `${page.slice(0, start)}${open}\n\n${block}\n\n${page.slice(end)}`;
}
