import { markdownTable, median } from '../harness.js';
import type { Cost } from './measure.js';
import type { Target, Workload } from './workloads.js';

export interface Result extends Partial<Cost> {
  readonly name: string;
  readonly workload: string;
  readonly baseline?: Cost & { readonly title: string };
  readonly timeRatio?: number;
  readonly memoryRatio?: number;
  readonly target: Target;
  readonly met: boolean;
  readonly error?: string;
}

function medianCost(costs: readonly Cost[]): Cost {
  const peaks = costs.flatMap(({ megabytes }) => megabytes ?? []);
  const seconds = median(costs.map((cost) => cost.seconds));
  return { seconds, megabytes: peaks.length > 0 ? median(peaks) : undefined };
}

const ratio = (a?: number, b?: number): number | undefined => (a && b ? a / b : undefined);

/** A bound on something that was not measured is not met. */
const within = (value = Infinity, bound = Infinity): boolean => value <= bound;

/** Runs a workload and its baseline in turns, so that a busy spell of the machine slows both. */
export async function resultOf(workload: Workload, runs: number): Promise<Result> {
  const { name, title, target } = workload;
  const [ours, theirs]: Cost[][] = [[], []];
  try {
    for (let i = 0; i < runs; i++) {
      if (workload.baseline) theirs.push(await workload.baseline.measure());
      ours.push(await workload.measure());
    }
  } catch (error) {
    return { name, workload: title, target, met: false, error: (error as Error).message };
  }
  const cost = medianCost(ours);
  const baseline = workload.baseline && { title: workload.baseline.title, ...medianCost(theirs) };
  const timeRatio = ratio(cost.seconds, baseline?.seconds);
  const memoryRatio = ratio(cost.megabytes, baseline?.megabytes);
  const met =
    within(timeRatio, target.timeRatio) &&
    within(timeRatio, ratio(1, target.speedUp)) &&
    within(memoryRatio, target.memoryRatio) &&
    within(cost.seconds, target.seconds) &&
    within(cost.megabytes, target.megabytes);
  return { name, workload: title, ...cost, baseline, timeRatio, memoryRatio, target, met };
}

const listed = (...parts: (string | number | undefined)[]): string =>
  parts.filter(Boolean).join(', ');

const time = (seconds: number): string =>
  seconds < 0.1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;

const costText = ({ seconds, megabytes }: Partial<Cost> = {}): string =>
  listed(seconds && time(seconds), megabytes && `${Math.round(megabytes)} MB`);

function ratioText({ timeRatio, memoryRatio, target }: Result): string {
  if (!timeRatio) return '';
  if (target.speedUp) return `${(1 / timeRatio).toFixed(2)}× faster`;
  return listed(
    `${timeRatio.toFixed(2)}×`,
    target.memoryRatio && memoryRatio && `memory ${memoryRatio.toFixed(2)}×`,
  );
}

const targetText = ({ timeRatio, memoryRatio, speedUp, seconds, megabytes }: Target): string =>
  listed(
    timeRatio && `≤ ${timeRatio}×`,
    memoryRatio && `memory ≤ ${memoryRatio}×`,
    speedUp && `≥ ${speedUp}× faster`,
    seconds && `≤ ${seconds * 1000} ms`,
    megabytes && `≤ ${megabytes} MB`,
  );

export const resultsTable = (results: readonly Result[]): string =>
  markdownTable<Result>(
    [
      ['Workload', ({ workload }) => workload],
      ['maude-slice', costText],
      ['Baseline', ({ baseline }) => baseline?.title ?? ''],
      ['Its cost', ({ baseline }) => costText(baseline)],
      ['Ratio', ratioText],
      ['Target', ({ target }) => targetText(target)],
      ['Met', ({ met, error }) => (error ? `failed: ${error}` : met ? 'yes' : 'no')],
    ],
    results,
  );
