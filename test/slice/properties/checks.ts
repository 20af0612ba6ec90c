import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { derive, openSpecification } from '../../../src/api/derive.js';
import { Concretizer } from '../../../src/proof/testing/concretize.js';
import { Replay } from '../../../src/proof/testing/replay.js';
import { openSession } from '../../../src/maude/session/session.js';
import { programText } from '../../../src/report/program-text.js';
import { sequentTerms, sequentText } from '../../../src/slice/sequent.js';
import { Slice } from '../../../src/slice/slice.js';
import { isLeaf } from '../../../src/term/numerals.js';
import { patternOf, reaches } from '../forward/forward-support.js';
import { printedArguments } from '../../../src/term/order.js';
import { print } from '../../../src/term/print.js';
import { subterms } from '../../../src/term/store.js';
import { termsOf } from '../../../src/term/theory.js';

/** Loads a generated theory, and gives each of its runs to `check` with two criteria for it. */
export async function forEachRun({ text, queries, choices, limits }, check) {
  const folder = mkdtempSync(join(tmpdir(), 'maude-slice-test-'));
  writeFileSync(join(folder, 'random.maude'), text);
  const spec = await openSpecification(join(folder, 'random.maude'), { limits });
  let at = 0;
  const below = (bound) => choices[at++ % choices.length] % bound;
  try {
    for (const query of queries) {
      const derivation = await derive(spec, query);
      const criteria = [0, 1].map(() => {
        const state =
          below(4) === 0 && !derivation.equational
            ? below(derivation.lastState + 1)
            : derivation.lastState;
        const path = [];
        let term = derivation.graph.termOf(derivation.rootOf(state));
        while (!isLeaf(term) && !term.op.iter && below(path.length === 0 ? 8 : 3) > 0) {
          path.push(1 + below(term.args.length));
          term = printedArguments(term)[path.at(-1) - 1];
        }
        return { kind: 'position', state, position: { path, whole: below(3) > 0 } };
      });
      await check({
        folder,
        spec,
        derivation,
        criteria,
        query,
        guards: below(4) === 0 ? 'concrete' : 'symbolic',
      });
    }
  } finally {
    await spec.session.close();
    rmSync(folder, { recursive: true });
  }
}

/** The slice must show what was observed. */
function expectObserved(slice, { state, position: { path, whole } }) {
  const { graph } = slice.derivation;
  let observed = graph.termOf(slice.derivation.rootOf(state));
  for (const place of path) observed = printedArguments(observed)[place - 1];
  const shown = subterms(sequentTerms(slice).to);
  const found = whole ? shown.includes(observed) : shown.some(({ op }) => op === observed.op);
  if (!found) throw new Error(`the last state does not show ${print(observed)}`);
}

/** As `--verify` tests a slice, but without a second Maude, since every generated function ends. */
export async function replay(spec, claim, trials) {
  const { from, to, condition, witness } = claim;
  const related = [from, to, ...condition.flatMap(termsOf)];
  const others = new Concretizer(spec.theory, witness, related).generate(4 * trials);
  let tried = 0;
  for (const values of [witness, ...others]) {
    const real = values === witness;
    const { kind, start } = await new Replay(spec, spec.session, claim).run(values, real);
    if (kind === 'failed' || (real && kind === 'outside'))
      throw new Error(`Maude refutes the slice with ${start ? print(start) : 'the real run'}`);
    if (kind === 'replayed' && ++tried === trials) break;
  }
  return tried;
}

/** Has Maude replay a slice of each run. Gives how many concretizations it replayed. */
export async function replayAll(theory, trials = 25) {
  let tried = 0;
  await forEachRun(theory, async ({ spec, derivation, criteria, guards, query }) => {
    const slice = new Slice(derivation, criteria.slice(0, 1), guards);
    try {
      expectObserved(slice, criteria[0]);
      tried += await replay(spec, sequentTerms(slice), trials);
    } catch (error) {
      const context = JSON.stringify(
        { query, criterion: criteria[0], guards, ...sequentText(slice) },
        null,
        1,
      );
      throw new Error(`${error.describe?.() ?? error.stack}\n${context}`, { cause: error });
    }
  });
  return tried;
}

/** Loads the program slice of each run in a Maude of its own, which must get to the observed data. */
export async function runPrograms(theory) {
  await forEachRun(theory, async ({ folder, spec, derivation, criteria, guards, query }) => {
    const slice = new Slice(derivation, criteria.slice(0, 1), guards);
    const text = programText(spec.session, slice);
    writeFileSync(join(folder, 'slice.maude'), text);
    const limits = { seconds: 20, memoryMegabytes: 400 };
    const session = await openSession(join(folder, 'slice.maude'), { limits });
    const [pattern, steps] = [
      patternOf(slice.final),
      derivation.equational ? 0 : slice.kept.length,
    ];
    try {
      if (!(await reaches({ session }, query.term, pattern, steps)))
        throw new Error('no way there');
    } catch (error) {
      const failure = `the program slice does not lead from ${query.term} to ${pattern}`;
      throw new Error(`${failure}: ${error.message}\n${text}`, { cause: error });
    } finally {
      await session.close();
    }
  });
}
