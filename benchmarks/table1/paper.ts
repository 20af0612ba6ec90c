// Table 1 of "Backward Trace Slicing for Conditional Rewrite Theories".
import type { Size } from '../../src/slice/size.js';

const SIZES: Partial<
  Record<string, { original: number; sliced: Partial<Record<string, number>> }>
> = {
  T1: { original: 19_114, sliced: { O1: 3_982, O2: 3_091 } },
  T2: { original: 22_018, sliced: { O1: 2_984, O2: 2_508 } },
  T3: { original: 38_983, sliced: { O1: 2_045, O2: 2_778 } },
  T4: { original: 69_491, sliced: { O1: 8_493, O2: 5_034 } },
};

export function paperRow(trace: string, criterion: string): Omit<Size, 'condition'> | undefined {
  const [original, sliced] = [SIZES[trace]?.original, SIZES[trace]?.sliced[criterion]];
  return original && sliced ? { original, sliced, reduction: 1 - sliced / original } : undefined;
}
