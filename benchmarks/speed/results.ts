import { markdownTable, median } from '../harness.js';
import type { Cost } from './measure.js';
import type { Table, Workload } from './workloads.js';

export interface Result extends Partial<Cost> {
  readonly name: string;
  readonly table: Table;
  readonly workload: string;
  readonly baseline?: Cost & { readonly title: string };
  readonly timeRatio?: number;
  readonly memoryRatio?: number;
  readonly error?: string;
}

function medianCost(costs: readonly Cost[]): Cost {
  const peaks = costs.flatMap(({ megabytes }) => megabytes ?? []);
  const seconds = median(costs.map((cost) => cost.seconds));
  return { seconds, megabytes: peaks.length > 0 ? median(peaks) : undefined };
}

const ratio = (a?: number, b?: number): number | undefined => (a && b ? a / b : undefined);

/** Runs a workload and its baseline in turns, so that a busy spell of the machine slows both. */
export async function resultOf(workload: Workload, runs: number): Promise<Result> {
  const row = { name: workload.name, table: workload.table, workload: workload.title };
  const [ours, theirs]: Cost[][] = [[], []];
  try {
    for (let i = 0; i < runs; i++) {
      if (workload.baseline) theirs.push(await workload.baseline.measure());
      ours.push(await workload.measure());
    }
  } catch (error) {
    return { ...row, error: (error as Error).message };
  }
  const cost = medianCost(ours);
  const baseline = workload.baseline && { title: workload.baseline.title, ...medianCost(theirs) };
  const timeRatio = ratio(cost.seconds, baseline?.seconds);
  const memoryRatio = ratio(cost.megabytes, baseline?.megabytes);
  return { ...row, ...cost, baseline, timeRatio, memoryRatio };
}

const time = (seconds: number): string =>
  seconds < 0.1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;

const costText = ({ seconds, megabytes }: Partial<Cost> = {}): string =>
  [seconds && time(seconds), megabytes && `${Math.round(megabytes)} MB`].filter(Boolean).join(', ');

function ratioText({ timeRatio }: Result): string {
  if (!timeRatio) return '';
  return timeRatio < 1 ? `${(1 / timeRatio).toFixed(2)}× faster` : `${timeRatio.toFixed(1)}×`;
}

export const resultsTable = (results: readonly Result[]): string =>
  markdownTable<Result>(
    [
      ['Workload', ({ workload }) => workload],
      ['maude-slice', (result) => (result.error ? `failed: ${result.error}` : costText(result))],
      ['Baseline', ({ baseline }) => baseline?.title ?? ''],
      ['Its cost', ({ baseline }) => costText(baseline)],
      ['Ratio', ratioText],
    ],
    results,
  );

/** Each table that has rows, with the line that says how they were measured. */
export function tablesOf(results: readonly Result[], method: string): Map<Table, string> {
  const rowsOf = (table: Table): Result[] => results.filter((result) => result.table === table);
  const tables = new Set(results.map(({ table }) => table));
  return new Map(
    Array.from(tables, (name) => [name, `${resultsTable(rowsOf(name))}\n\n${method}`]),
  );
}

/** The page with new text between `<!-- NAME -->` and the next `<!-- end -->`, for each table. */
export function withTables(page: string, tables: ReadonlyMap<string, string>): string {
  return page.replace(/(<!-- (\w+) -->\n)[^]*?<!-- end -->/g, (old, start: string, name: string) =>
    tables.has(name) ? `${start}\n${tables.get(name)}\n\n<!-- end -->` : old,
  );
}
