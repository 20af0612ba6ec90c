import { fileURLToPath } from 'node:url';
import { afterAll } from '@jest/globals';
import { derive, openSpecification } from '../../src/api/derive.js';
import { parseTerm, type Specification } from '../../src/maude/session/specification.js';
import { ruleRunOf } from '../../src/proof/terms/read-run.js';
import type { RuleRun } from '../../src/proof/terms/run.js';
import { staticSort } from '../../src/term/lists.js';
import type { Term } from '../../src/term/types.js';

const path = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export const FILES = {
  WORKSHOP: path('../../maude/examples/petri.maude'),
  LEDGER: path('../cases/ledger.maude'),
  FUNCTIONS: path('../cases/functions.maude'),
  CONTAINERS: path('../cases/containers.maude'),
  GENERALIZED: path('../cases/generalized.maude'),
  TRAPS: path('models.maude'),
  REFLECTING: path('models.maude'),
  CROWDED: path('models.maude'),
  PLACES: path('models.maude'),
  EXTENDED: path('extended.maude'),
  MERGE: path('../cases/truth/merge.maude'),
  SNARES: path('snares.maude'),
};
export type Model = keyof typeof FILES;

const opened = new Map<Model, Promise<Specification>>();

export function specOf(module: Model): Promise<Specification> {
  if (!opened.has(module)) opened.set(module, openSpecification(FILES[module], { module }));
  return opened.get(module) as Promise<Specification>;
}

afterAll(() => Promise.all([...opened.values()].map(async (spec) => (await spec).session.close())));

export const termOf = async (spec: Specification, text: string): Promise<Term> =>
  (await parseTerm(spec, text, 'the term')).term;

/** The states of `T => U => ...`, as Maude's `show path` would list them. */
export async function savedPath(module: Model, states: string): Promise<string> {
  const spec = await specOf(module);
  const lines = states
    .split(' => ')
    .map(async (text, i) => `state ${i}, ${staticSort(await termOf(spec, text)).name}: ${text}\n`);
  return (await Promise.all(lines)).join('===[ rl T => U . ]===>\n');
}

/** The run that Maude takes through the states of `T => U => ...`. */
export async function runOf(module: Model, states: string): Promise<RuleRun> {
  const text = await savedPath(module, states);
  return ruleRunOf(await derive(await specOf(module), { command: 'trace', saved: 'path', text }));
}
