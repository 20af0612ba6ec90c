import type { Cut } from './cut.js';
import type { Display } from './settings.js';

/** A state under the step that leads to it, or the dropped steps that lead to `from` to `to`. */
export type Row =
  | { readonly kind: 'state'; readonly state: number; readonly above: number | undefined }
  | { readonly kind: 'gap'; readonly from: number; readonly to: number; readonly listed: boolean };

export function rowsOf(cut: Cut, { show, listed }: Pick<Display, 'show' | 'listed'>): Row[] {
  const { lastState } = cut.full;
  const rows: Row[] = [];
  let above: number | undefined;
  for (let state = 0; state <= lastState; state++) {
    if (show === 'full' || cut.shows(state)) {
      rows.push({ kind: 'state', state, above });
      above = state;
      continue;
    }
    const from = state;
    while (state < lastState && !cut.shows(state + 1)) state++;
    const open = listed.includes(from);
    rows.push({ kind: 'gap', from, to: state, listed: open });
    if (!open) continue;
    for (let i = from; i <= state; i++) rows.push({ kind: 'state', state: i, above: undefined });
    above = undefined;
  }
  return rows;
}

export const firstStateOf = (row: Row): number => (row.kind === 'state' ? row.state : row.from);

/** The row of a state, or of the gap that hides it. */
export function rowIndexOf(rows: readonly Row[], state: number): number {
  let [low, high] = [0, rows.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (firstStateOf(rows[middle]) <= state) low = middle;
    else high = middle - 1;
  }
  return low;
}
