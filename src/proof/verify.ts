import type { Specification } from '../maude/specification.js';
import type { Slice } from '../slice/slice.js';
export interface Verification {
  readonly method: 'proved' | 'tested';
  readonly tried: number;
  readonly reason?: string;
}
export async function verifySlice(spec: Specification, slice: Slice): Promise<Verification> {
  throw new Error('' + spec + slice);
}
