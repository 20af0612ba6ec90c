// What the benchmarks share.
import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SliceError } from '../src/errors.js';
import { findMaude } from '../src/maude/process/locate.js';

/** This file is one folder below the root, both as source and as part of a bundle in dist/. */
export const inProject = (path: string): string =>
  fileURLToPath(new URL(`../${path}`, import.meta.url));

/** npm runs scripts in the package's folder, but paths in arguments mean the caller's. */
export const callersPath = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export async function timed<T>(work: () => Promise<T>): Promise<[result: T, seconds: number]> {
  const start = performance.now();
  const result = await work();
  return [result, (performance.now() - start) / 1000];
}

export function hardware(): string {
  const maude = execFileSync(findMaude(), ['--version'], { encoding: 'utf8' }).trim();
  return [
    cpus()[0]?.model.trim() ?? 'unknown processor',
    `${availableParallelism()} cores`,
    `${Math.round(totalmem() / 2 ** 30)} GB`,
    `${process.platform} ${process.arch}`,
    `Node ${process.versions.node}`,
    `Maude ${maude}`,
  ].join(', ');
}

/** A heading, and what a row shows under it. */
export type Column<Row> = readonly [string, (row: Row) => string];

/** Columns of figures are set flush right. The layout is Prettier's, so the docs can take it as it is. */
export function markdownTable<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string {
  const laidOut = columns.map(([heading, cellOf]) => {
    const cells = rows.map((row) => cellOf(row).replaceAll('|', '\\|'));
    const width = Math.max(3, heading.length, ...cells.map((cell) => cell.length));
    const right = cells.every((cell) => /^(\d|$)/.test(cell));
    const pad = (cell: string): string => (right ? cell.padStart(width) : cell.padEnd(width));
    return [pad(heading), (right ? ':' : '').padStart(width, '-'), ...cells.map(pad)];
  });
  return laidOut[0].map((_, i) => `| ${laidOut.map((cells) => cells[i]).join(' | ')} |`).join('\n');
}

/** Runs a benchmark, and reports a wrong argument or a failed run without a stack trace. */
export async function runBenchmark(usage: string, main: () => Promise<void>): Promise<void> {
  if (process.argv.includes('--help') || process.argv.includes('-h')) return console.log(usage);
  try {
    await main();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const wrongArgument = code.startsWith('ERR_PARSE_ARGS');
    if (!wrongArgument && !(error instanceof SliceError)) throw error;
    console.error(`error: ${message}${wrongArgument ? `\n\n${usage}` : ''}`);
    process.exitCode = wrongArgument || code === 'bad-input' ? 2 : 1;
  }
}
