// The authors' slicer, jsapina/iJulienne, on the traces and criteria of these rows. Its slices were
// measured once, as `size` measures ours; this benchmark does not run it.
const REDUCTIONS: Partial<Record<string, number>> = {
  'T1.O2': 0.747,
  'T2.O2': 0.735,
  'T3.O2': 0.824,
  'T4.O2': 0.697,
  'W1.O2': 0.878,
  'W2.O2': 0.834,
};

export const iJulienneReduction = (trace: string, criterion: string): number | undefined =>
  REDUCTIONS[`${trace}.${criterion}`];
