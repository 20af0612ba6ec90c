import { SliceError } from '../../src/errors.js';
import { markdownTable, type Column } from '../harness.js';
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
];

const PAPERS: Column<Row>[] = [
  ['Paper: original', ({ paper }) => count(paper?.original)],
  ['Sliced', ({ paper }) => count(paper?.sliced)],
  ['Reduction', ({ paper }) => (paper ? percent(paper.reduction) : '')],
];

const COSTS: Column<Row>[] = [
  ['Time', (row) => `${row.seconds.toFixed(2)} s`],
  ['Slicing', (row) => `${Math.round(row.sliceSeconds * 1000)} ms`],
  ['Verified', (row) => row.verification.method],
];

const STRICTER: Column<Row>[] = [
  ['Row', rowName],
  ['Printed', (row) => `${(row.printed / 1000).toFixed(1)} kB`],
  ['State', (row) => String(row.state)],
  ['Steps kept', (row) => `${row.keptSteps} of ${row.steps}`],
  ['Condition', (row) => count(row.condition)],
  ['With condition', (row) => figure(row.withCondition)],
  ['No step dropped', (row) => figure(row.noStepDropped)],
  ['Every state observed', (row) => figure(row.everyState)],
];

export function tables(rows: readonly Row[], hardware: string): string {
  const papers = rows.some(({ paper }) => paper) ? PAPERS : [];
  return [
    markdownTable([...OURS, ...papers, ...COSTS], rows),
    markdownTable(STRICTER, rows),
    `One run on ${hardware}.`,
  ].join('\n\n');
}

/** Replaces what stands between the comments `<!-- NAME -->` and `<!-- end of NAME -->`. */
export function withBlock(page: string, name: string, block: string): string {
  const [open, close] = [`<!-- ${name} -->`, `<!-- end of ${name} -->`];
  const start = page.indexOf(open);
  const end = page.indexOf(close, start);
  if (start < 0 || end < 0) throw new SliceError('bad-input', `the page lacks ${open} or ${close}`);
  return `${page.slice(0, start)}${open}\n\n${block}\n\n${page.slice(end)}`;
}
