// The experiment behind Table 1: slice each counterexample on each of its criteria.
import { execFileSync } from 'node:child_process';
import { criteriaOf } from '../../src/api/criteria.js';
import { derive, openSpecification } from '../../src/api/derive.js';
import { SliceError } from '../../src/errors.js';
import { findMaude } from '../../src/maude/process/locate.js';
import type { Specification } from '../../src/maude/session/specification.js';
import { verifySlice, type Verification } from '../../src/proof/verify.js';
import { Observer } from '../../src/slice/criteria.js';
import type { Size } from '../../src/slice/size.js';
import { Slice, statesOf, type Criterion } from '../../src/slice/slice.js';
import type { Derivation } from '../../src/trace/derivation.js';
import type { Experiment, Model, NamedCriterion } from '../experiments.js';
import { timed } from '../harness.js';
import { constantsOf, type Constant } from './constants.js';
import { iJulienneReduction } from './ijulienne.js';
import { paperRow } from './paper.js';

export type Figure = Pick<Size, 'sliced' | 'reduction'>;

export interface Row extends Size {
  readonly trace: string;
  readonly criterion: string;
  /** The bytes of the counterexample as Maude prints it, without line wrapping. */
  readonly printed: number;
  readonly steps: number;
  readonly keptSteps: number;
  /** The state that is observed, and the patterns that match in it. */
  readonly state: number;
  readonly observe: readonly string[];
  readonly noStepDropped: Figure;
  readonly withCondition: Figure;
  /** The slice for the same patterns, observed in every state. */
  readonly everyState: Figure;
  /** With `--origins`, which makes no claim. */
  readonly origins: Figure;
  readonly constants: readonly Constant[];
  /** Loading, model checking, explaining the steps, and then `sliceSeconds`. */
  readonly seconds: number;
  readonly sliceSeconds: number;
  readonly verification: Verification;
  readonly paper?: (Figure & Pick<Size, 'original'>) | undefined;
  readonly iJulienne?: number | undefined;
}

type Pattern = Extract<Criterion, { kind: 'pattern' }>;

/**
 * The paper's criteria refer to one state, the last. A message is gone once it is delivered, so we
 * take the last state in which a pattern matches, and the patterns that match there.
 */
function inLastMatch(derivation: Derivation, patterns: readonly Pattern[]): Pattern[] {
  const observers = patterns.map(({ readings }) => new Observer(derivation, readings));
  for (let state = derivation.lastState; state >= 0; state--) {
    const matching = patterns.filter((_, i) => observers[i].readsIn(state));
    if (matching.length > 0) return matching.map((pattern) => ({ ...pattern, state }));
  }
  throw new SliceError('nothing-to-slice', `${patterns[0].text} matches nothing in any state`);
}

/** Each state after the observed one counts as much as that one, as if the data stayed to the end. */
function sizeWithAllSteps(slice: Slice): number {
  return slice.sizeOf(statesOf(slice.full, 'all').map((state) => Math.min(state, slice.last)));
}

function printedSize({ file, module }: Model, { term, formula }: Experiment): number {
  const output = execFileSync(findMaude(), ['-no-banner', '-no-wrap', '-no-ansi-color', file], {
    input: `reduce in ${module} : modelCheck(${term}, ${formula}) .\nquit\n`,
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: Infinity,
  });
  const counterexample = /^result \S+ (counterexample\(.*\))/ms.exec(output)?.[1];
  if (!counterexample) throw new SliceError('maude-failed', `no counterexample to ${formula}`);
  return Buffer.byteLength(counterexample);
}

async function measure(
  spec: Specification,
  derivation: Derivation,
  { observe }: NamedCriterion,
): Promise<Omit<Row, 'trace' | 'criterion' | 'printed' | 'seconds'>> {
  spec.session.maude.restartClock();
  const [{ everywhere, patterns, slice, size }, sliceSeconds] = await timed(async () => {
    const everywhere = (await criteriaOf(spec, derivation, { observe, state: 'all' })) as Pattern[];
    const patterns = inLastMatch(derivation, everywhere);
    const slice = new Slice(derivation, patterns, 'symbolic');
    return { everywhere, patterns, slice, size: slice.size };
  });
  const figure = (sliced: number): Figure => ({ sliced, reduction: 1 - sliced / size.original });
  return {
    ...size,
    steps: derivation.lastState,
    keptSteps: slice.kept.length,
    state: slice.last,
    observe: patterns.map(({ text }) => text),
    noStepDropped: figure(sizeWithAllSteps(slice)),
    withCondition: figure(size.sliced + size.condition),
    everyState: figure(new Slice(derivation, everywhere, 'symbolic').size.sliced),
    origins: figure(new Slice(derivation, patterns, 'symbolic', true).size.sliced),
    constants: await constantsOf(spec, slice),
    sliceSeconds,
    verification: await verifySlice(spec, slice),
  };
}

/** One row for each criterion. Throws if Maude refutes a slice. */
export async function rowsOf(model: Model, experiment: Experiment): Promise<Row[]> {
  const { trace, term, formula } = experiment;
  const [spec, loading] = await timed(() =>
    openSpecification(model.file, { module: model.module, modelChecker: true }),
  );
  try {
    const [derivation, deriving] = await timed(() =>
      derive(spec, { command: 'check', term, formula }),
    );
    const printed = printedSize(model, experiment);
    const rows: Row[] = [];
    for (const criterion of experiment.criteria) {
      const measured = await measure(spec, derivation, criterion);
      const seconds = loading + deriving + measured.sliceSeconds;
      const paper = paperRow(trace, criterion.name);
      const iJulienne = iJulienneReduction(trace, criterion.name);
      rows.push({
        trace,
        criterion: criterion.name,
        ...measured,
        printed,
        seconds,
        paper,
        iJulienne,
      });
    }
    return rows;
  } finally {
    await spec.session.close();
  }
}
