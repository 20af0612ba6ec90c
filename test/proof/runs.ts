import { fileURLToPath } from 'node:url';
import { afterAll } from '@jest/globals';
import { parseAtKind, reduceAll } from '../../src/maude/evaluate.js';
import { openSession } from '../../src/maude/session.js';
import { parseTerm, readSpecification, type Specification } from '../../src/maude/specification.js';
import { fill, occurrences } from '../../src/proof/contexts.js';
import { termsOfStatement } from '../../src/proof/names.js';
import type { Extension, RuleApplication, RuleRun } from '../../src/proof/run.js';
import { bareName } from '../../src/term/print.js';
import { variablesOf } from '../../src/term/store.js';
import type { Operator, Term } from '../../src/term/types.js';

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
};
export type Model = keyof typeof FILES;

const opened = new Map<Model, Promise<Specification>>();

export function specOf(module: Model): Promise<Specification> {
  if (!opened.has(module))
    opened.set(module, openSession(FILES[module], { module }).then(readSpecification));
  return opened.get(module) as Promise<Specification>;
}

afterAll(() => Promise.all([...opened.values()].map(async (spec) => (await spec).session.close())));

export const termOf = async (spec: Specification, text: string): Promise<Term> =>
  (await parseTerm(spec, text, 'the term')).term;

/** A step as a test writes it. `place` picks among equal redexes, outermost and leftmost first. */
export interface Firing {
  readonly rule: string | number;
  readonly with?: Readonly<Record<string, string>>;
  readonly place?: number;
  readonly premises?: readonly RuleRun[];
}

/** The run that fires the given rules, named by label or by number, with Maude reducing each state. */
export async function runOf(
  module: Model,
  start: string,
  ...firings: (string | Firing)[]
): Promise<RuleRun> {
  const spec = await specOf(module);
  const { store, statements } = spec.theory;
  const [first] = await reduceAll(spec, [await termOf(spec, start)]);
  const steps: RuleApplication[] = [];
  for (const written of firings) {
    const firing: Firing = typeof written === 'string' ? { rule: written } : written;
    const before = steps.at(-1)?.after ?? first;
    const [statement] = statements
      .filter(({ kind }) => kind === 'rule')
      .filter(({ label }, i) => label === firing.rule || i === firing.rule);
    const substitution = new Map<Operator, Term>();
    for (const variable of variablesOf(...termsOfStatement(statement))) {
      const text = firing.with?.[bareName(variable)] ?? '';
      substitution.set(
        variable,
        (await parseAtKind(spec, text, variable.kind, variable.name)).term,
      );
    }
    const context = occurrences(before, store.substitute(statement.left, substitution))[
      firing.place ?? 0
    ];
    const [after] = await reduceAll(spec, [
      fill(store, context, store.substitute(statement.right, substitution)),
    ]);
    const position: number[] = [];
    let extension: Extension = { left: [], right: [] };
    let term = before;
    for (const { op, count, left, right } of context) {
      if (count === term.count && left.length + right.length + 1 === term.args.length) {
        position.push(left.length);
        term = term.args[left.length];
      } else extension = op.iter ? { left, right, extraCount: count } : { left, right };
    }
    steps.push({
      statement,
      substitution,
      before,
      after,
      position,
      extension,
      premises: firing.premises ?? [],
    });
  }
  return { start: first, steps };
}
