// How does a query get from start to end? Load the file, have Maude do the run, replay it, and hand
// out slices and their reports. The command and the batch take the same steps.
//
//     const trace = await run('ledger.maude', { command: 'rewrite', term });
//     console.log((await trace.slice({ observe: '< ann | ? >' })).text());
import { driverOf, type DriverChoice } from '../maude/driver/choose.js';
import { userModule } from '../maude/driver/model-checker.js';
import type { Limits } from '../maude/process/limits.js';
import type { Specification } from '../maude/session/specification.js';
import { verifySlice, type Verification } from '../proof/verify.js';
import { dotReport, type DotOptions } from '../report/dot.js';
import type { Findings } from '../report/findings.js';
import { htmlReport, type HtmlOptions } from '../report/html.js';
import {
  forwardReport,
  jsonReport,
  type ForwardReport,
  type Report,
  type ReportOptions,
} from '../report/json.js';
import { mermaidReport } from '../report/mermaid.js';
import { programText } from '../report/program-text.js';
import { textReport, type TextOptions } from '../report/text.js';
import { closedCalls, type ClosedFunction } from '../slice/closed-calls.js';
import { sequentText, type SequentText } from '../slice/sequent.js';
import type { Size } from '../slice/size.js';
import type { Slice } from '../slice/slice.js';
import type { Provenance, Query } from '../trace/query.js';
import {
  backwardSliceOf,
  forwardSliceOf,
  type ForwardOptions,
  type SliceOptions,
} from './criteria.js';
import { derive, needsModelChecker, openSpecification } from './derive.js';
import type { WhyReport } from '../why/explain/answers.js';
import { explainRun, explainTerm } from './why.js';

export interface RunOptions {
  /** Default: the module that is current once the file is loaded. */
  readonly module?: string | undefined;
  /** The path of Maude. Default: `MAUDE_BIN`, then `PATH`, then the copy that `setup` installed. */
  readonly maude?: string | undefined;
  /** Go on, as Maude does, past statements that do not parse. Each is among the `warnings`. */
  readonly lenient?: boolean | undefined;
  /** How to drive Maude. Default: `auto`, the meta-level wherever that gives Maude's own answer. */
  readonly driver?: DriverChoice | undefined;
  readonly limits?: Partial<Limits> | undefined;
  /** Ends Maude, and fails the call, when it is aborted. */
  readonly signal?: AbortSignal | undefined;
}

/** A run that has been explained once, and can be sliced many times. */
export interface Trace {
  readonly module: string;
  /** The number of the last state; the first is 0. */
  readonly lastState: number;
  /** What is wrong with the files, but did not stop the run. */
  readonly warnings: readonly string[];
  /** What produced the observed data. */
  slice(options?: SliceOptions): Promise<TraceSlice>;
  /** What the chosen data went on to affect. */
  forward(options: ForwardOptions): Promise<ForwardTraceSlice>;
  /** Ends Maude, which new patterns and `verify` need. */
  close(): Promise<void>;
}

/** What slices in either direction have. */
interface Sliced<R> {
  /** The kept steps, each by the number of the state that it leads to. */
  readonly keptSteps: readonly number[];
  /** In a heavy run: the functions whose calls stayed closed. A larger `limits.budget` opens them. */
  readonly closed: readonly ClosedFunction[];
  /** What `--format json` prints. */
  report(options?: ReportOptions): R;
  /** What `--format text` prints. */
  text(options?: TextOptions): string;
  /** What `--format dot` prints. */
  dot(options?: DotOptions): string;
  /** What `--format html` prints. */
  html(options?: HtmlOptions): Promise<string>;
  /** What `--format mermaid` prints. */
  mermaid(options?: DotOptions): string;
}

export interface TraceSlice extends Sliced<Report> {
  readonly sequent: SequentText;
  readonly size: Size;
  /** What `--program-slice` writes: the modules, with only the statements that the slice needs. */
  program(): string;
  /** Has Maude prove or test the slice. Throws a `self-check` error if Maude refutes it. */
  verify(): Promise<Verification>;
}

export type ForwardTraceSlice = Sliced<ForwardReport>;

/** Has Maude do a run in the module of `file`. */
export async function run(file: string, query: Query, options: RunOptions = {}): Promise<Trace> {
  const spec = await openSpecification(file, {
    ...options,
    driver: options.driver ?? 'auto',
    modelChecker: needsModelChecker(query),
  });
  const { session } = spec;
  try {
    const derivation = await derive(spec, query, { driver: options.driver });
    const source = provenanceOf(spec, query);
    const whyNot = await explainRun(spec, derivation, query);
    return {
      module: source.module,
      lastState: derivation.lastState,
      warnings: session.warnings,
      async slice(wanted = {}) {
        session.maude.restartClock();
        return publish(spec, {
          source,
          whyNot,
          slice: await backwardSliceOf(spec, derivation, wanted),
        });
      },
      async forward(wanted = {}) {
        session.maude.restartClock();
        const findings = { source, whyNot, slice: await forwardSliceOf(spec, derivation, wanted) };
        return { ...formatsOf(() => findings), report: (how) => forwardReport(findings, how) };
      },
      close: () => session.close(),
    };
  } catch (error) {
    await session.close();
    throw error;
  }
}

export interface WhyOptions extends RunOptions {
  /** The label of the one rule to ask about. */
  readonly rule?: string | undefined;
}

/** Says why rules and equations do not apply to a term: what `why --format json` prints. */
export async function why(
  file: string,
  term: string,
  options: WhyOptions = {},
): Promise<WhyReport> {
  const spec = await openSpecification(file, options);
  return explainTerm(spec, term, options.rule).finally(() => spec.session.close());
}

export const provenanceOf = (spec: Specification, query: Query): Provenance => ({
  file: spec.session.file,
  module: userModule(spec.session),
  driver: driverOf(spec).name,
  query,
});

const formatsOf = (findings: () => Findings): Omit<Sliced<never>, 'report'> => ({
  keptSteps: findings().slice.kept,
  closed: closedCalls(findings().slice),
  text: (options) => textReport(findings(), options),
  dot: (options) => dotReport(findings(), options),
  html: (options) => htmlReport(findings(), options?.values ?? false),
  mermaid: (options) => mermaidReport(findings(), options),
});

function publish(spec: Specification, found: Findings<Slice>): TraceSlice {
  const { slice } = found;
  let verification: Verification | undefined;
  let sequent: SequentText | undefined;
  const findings = (): Findings<Slice> => ({ ...found, verification });
  return {
    ...formatsOf(findings),
    get sequent() {
      return (sequent ??= sequentText(slice));
    },
    get size() {
      return slice.size;
    },
    report: (options) => jsonReport(findings(), options),
    program: () => programText(spec.session, slice),
    async verify() {
      spec.session.maude.restartClock();
      return (verification ??= await verifySlice(spec, slice));
    },
  };
}
