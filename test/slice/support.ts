import { join } from 'node:path';
import { run } from '../../src/index.js';
import { ROOT } from '../support/cli.js';

export const pathOf = (file) => join(ROOT, file);

/** Does a run, and gives its trace to `work`. */
export async function withTrace(file, query, options, work) {
  const trace = await run(pathOf(file), query, options);
  try {
    return await work(trace);
  } finally {
    await trace.close();
  }
}

/** A slice as a reader sees it: its states, the names of its steps, and its condition. */
export function outline(slice) {
  const { states } = slice.report();
  const condition = /^Condition +([^]*?)\n\w/m.exec(
    slice.text({ summary: true, width: 10_000 }),
  )[1];
  return {
    states: states.map(({ term }) => term),
    steps: states.flatMap(({ step }) => (step ? [step.label ?? step.kind] : [])),
    condition,
  };
}
