import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openSpecification } from '../../../src/api/derive.js';
import type { Specification } from '../../../src/maude/session/specification.js';

/** PROPERTY_RUNS=500 searches further, and PROPERTY_SEED elsewhere. */
export const settings = {
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 8),
  endOnFailure: true,
};
export const timeout = 120_000 + 20_000 * settings.numRuns;

export async function withModule(text: string, work: (spec: Specification) => Promise<void>) {
  const folder = mkdtempSync(join(tmpdir(), 'maude-slice-test-'));
  writeFileSync(join(folder, 'random.maude'), text);
  const spec = await openSpecification(join(folder, 'random.maude'));
  try {
    await work(spec);
  } finally {
    await spec.session.close();
    rmSync(folder, { recursive: true });
  }
}
