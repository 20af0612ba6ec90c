import type { Diagram } from '../report/picture/diagram.js';

/** More lanes than this stay in the order in which they first act. */
const MOST_REORDERED = 12;

/** The column of each lane. Neighbours are swapped while that makes the arrows shorter. */
export function columnsOf({ lanes, arrows }: Diagram): number[] {
  const columns = lanes.map((_, lane) => lane);
  if (lanes.length > MOST_REORDERED) return columns;
  const traffic = lanes.map(() => lanes.map(() => 0));
  for (const { from, to } of arrows) if (from && to) traffic[from.lane][to.lane]++;
  const length = (): number =>
    traffic
      .flatMap((counts, a) => counts.map((count, b) => count * Math.abs(columns[a] - columns[b])))
      .reduce((sum, part) => sum + part, 0);
  const swap = (column: number): void => {
    columns[columns.indexOf(column + 1)] = -1;
    columns[columns.indexOf(column)] = column + 1;
    columns[columns.indexOf(-1)] = column;
  };
  for (let [best, improved] = [length(), true]; improved;) {
    improved = false;
    for (let column = lanes.length - 2; column >= 0; column--) {
      swap(column);
      if (length() < best) [best, improved] = [length(), true];
      else swap(column);
    }
  }
  return columns;
}
