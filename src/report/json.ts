import type { Verification } from '../proof/verify.js';
import type { Guards } from '../slice/backward/backward.js';
import { closedCalls, type ClosedFunction } from '../slice/closed-calls.js';
import { positionText } from '../slice/criteria.js';
import { ForwardSlice } from '../slice/forward/forward.js';
import { programSlice } from '../slice/program/program.js';
import { printWithRoles, type RoleSpans } from '../slice/roles.js';
import { precautionTexts, sequentText, type SequentText } from '../slice/sequent.js';
import type { Size } from '../slice/size.js';
import type { Criterion, Slice, States } from '../slice/slice.js';
import type { View } from '../slice/view.js';
import { decisionsIn, type Decision } from '../strategy/decisions.js';
import { printFragment } from '../term/print-statement.js';
import { bareName, print } from '../term/print.js';
import type { Statement } from '../term/theory.js';
import type { Operator } from '../term/types.js';
import type { Step, StepKind } from '../trace/node.js';
import type { Ending } from '../trace/path.js';
import type { Query } from '../trace/query.js';
import type { WhyNot } from '../why/explain/answers.js';
import { Detail, positionOf, type DetailLine } from './detail.js';
import { endingOf, holesOf, reasonOf, requirePrintable, type Findings } from './findings.js';

export const REPORT_VERSION = 1;

export interface ReportOptions {
  /** Leave out `states`. */
  readonly summary?: boolean | undefined;
  /** Give each state the equation, axiom and condition steps that led to it. */
  readonly detail?: boolean | undefined;
}

export interface ReportedCriterion {
  readonly observe?: string;
  readonly at?: string;
  /** True for what the search or the formula read. */
  readonly goal?: true;
  readonly state?: States;
}

export interface ReportedStep {
  readonly kind: StepKind;
  readonly label?: string;
  /** Where the statement was written, unless it is built in or from Maude's library. */
  readonly file?: string;
  readonly line?: number;
}

/** One line of a nested account, in which `depth` gives the nesting. */
export type ReportedDetail = { readonly depth: number } & (
  | (ReportedStep & { readonly redex: string; readonly result?: string; readonly sort?: string })
  | { readonly kind: 'condition'; readonly fragment: string }
);

export interface ReportedState {
  readonly index: number;
  /** For a reader, with `•` for holes. */
  readonly term: string;
  /** In a backward slice: which stretches of `term` are origins, causes and precautions. */
  readonly roles?: RoleSpans;
  /** The kept step that leads to it. */
  readonly step?: ReportedStep & {
    readonly position?: readonly number[];
    readonly substitution: Readonly<Record<string, string>>;
    /** The call of a named strategy that took it. */
    readonly strategy?: string;
    /** In a forward slice: whether, with other data, the step might not apply. */
    readonly depends?: boolean;
  };
  readonly detail?: readonly ReportedDetail[];
}

/** A statement of the program slice. */
export interface ReportedStatement {
  readonly kind: Statement['kind'];
  readonly label?: string;
  readonly file: string;
  readonly line: number;
  /** As it was written. */
  readonly text: string;
}

interface ReportOfRun {
  readonly version: typeof REPORT_VERSION;
  readonly file: string;
  readonly module: string;
  /** Whether Maude was driven through its meta-level, or by its ordinary commands. */
  readonly driver: 'meta' | 'commands';
  readonly query: Query;
  readonly criteria: readonly ReportedCriterion[];
  /** Why the formula fails. */
  readonly reason?: string;
  /** How a counterexample goes on after its last state. */
  readonly ending?: Ending;
  /** Why a proposition has its value, a call is stuck, or the run cannot go on. */
  readonly whyNot?: readonly WhyNot[];
  /** In a heavy run: the functions whose calls stayed closed, and so keep all their arguments. */
  readonly closed?: readonly ClosedFunction[];
  readonly program: readonly ReportedStatement[];
  readonly proofTerm?: string;
  /** The first state, the state after each kept step, and the last observed state. */
  readonly states?: readonly ReportedState[];
}

/** A backward slice. docs/report.schema.json describes it too, and must change with it. */
export interface Report extends ReportOfRun {
  readonly direction: 'backward';
  readonly guards: Guards;
  readonly steps: { readonly total: number; readonly kept: number; readonly lastObserved: number };
  /** True if only origins are kept. Then `sequent` is no claim. */
  readonly origins?: true;
  readonly sequent: SequentText;
  /** The fragments of the sequent's condition that only keep hidden data from interfering. */
  readonly precautions: readonly string[];
  /** The tests by which a strategy chose its branch. What they read is a cause. */
  readonly tests?: readonly Decision[];
  readonly size: Size;
  readonly verification?: Verification;
}

export interface ForwardReport extends ReportOfRun {
  readonly direction: 'forward';
  readonly steps: { readonly total: number; readonly kept: number; readonly firstChosen: number };
  /** The last state, with `•` for what is not affected. */
  readonly affected: string;
  /** The last state, with `•` for what is. */
  readonly spared: string;
}

export function jsonReport(findings: Findings<Slice>, options: ReportOptions = {}): Report {
  const { slice, verification } = findings;
  const tests =
    options.summary || slice.origins ? [] : decisionsIn(slice.derivation, 0, slice.last);
  return {
    ...opening(findings, 'backward', slice.last),
    guards: slice.guards,
    steps: { total: slice.full.lastState, kept: slice.kept.length, lastObserved: slice.last },
    ...(slice.origins && { origins: true }),
    sequent: sequentText(slice, options.summary),
    precautions: precautionTexts(slice),
    ...(tests.length > 0 && { tests }),
    size: slice.size,
    ...(verification && { verification }),
    ...closing(findings, options),
  };
}

export function forwardReport(
  findings: Findings<ForwardSlice>,
  options: ReportOptions = {},
): ForwardReport {
  const { slice } = findings;
  const variable = holesOf(slice);
  return {
    ...opening(findings, 'forward', 0),
    steps: { total: slice.last, kept: slice.kept.length, firstChosen: slice.first },
    affected: print(slice.final, { variable }),
    spared: print(slice.spared(slice.last), { variable }),
    ...closing(findings, options),
  };
}

function opening<D>(
  { source: { file, module, driver, query }, slice, whyNot }: Findings,
  direction: D,
  defaultState: number,
): Omit<ReportOfRun, 'program'> & { readonly direction: D } {
  const [reason, ending] = [reasonOf(slice.full), endingOf(slice.full)];
  return {
    version: REPORT_VERSION,
    file,
    module,
    driver,
    query: query.command === 'trace' ? { ...query, text: undefined } : query,
    direction,
    criteria: slice.criteria.map((criterion) => reportCriterion(criterion, defaultState)),
    ...(reason !== undefined && { reason }),
    ...(ending && { ending }),
    ...(whyNot?.length && { whyNot }),
  };
}

function closing(
  { slice, proofTerm }: Findings,
  { summary, detail = false }: ReportOptions,
): Pick<ReportOfRun, 'closed' | 'program' | 'proofTerm' | 'states'> {
  const closed = closedCalls(slice);
  return {
    ...(closed.length > 0 && { closed }),
    program: reportProgram(slice),
    ...(proofTerm !== undefined && { proofTerm }),
    ...(!summary && { states: reportStates(slice, detail) }),
  };
}

export const reportProgram = (slice: Slice | ForwardSlice): ReportedStatement[] =>
  programSlice(slice).map(({ kind, label, source: { file, line, text } }) => ({
    kind,
    ...(label !== undefined && { label }),
    file,
    line,
    text,
  }));

export function reportCriterion(criterion: Criterion, last: number): ReportedCriterion {
  if (criterion.kind === 'goal') return { goal: true };
  const state = criterion.state ?? last;
  return criterion.kind === 'pattern'
    ? { observe: criterion.text, state }
    : { at: positionText(criterion.position), state };
}

export function reportStep({ kind, statement }: Pick<Step, 'kind' | 'statement'>): ReportedStep {
  const { label, source } = statement ?? {};
  return {
    kind,
    ...(label !== undefined && { label }),
    ...(source && { file: source.file, line: source.line }),
  };
}

function reportStates(slice: Slice | ForwardSlice, withDetail: boolean): ReportedState[] {
  const { derivation, kept, last } = slice;
  const variable = holesOf(slice);
  const forward = slice instanceof ForwardSlice;
  const first = forward ? slice.first : 0;
  const text = (view: View): string => print(view, { variable });
  const shown = (view: View): Pick<ReportedState, 'term' | 'roles'> =>
    forward ? { term: text(view) } : printWithRoles(slice, view, variable);
  const detail = new Detail(derivation, slice);
  requirePrintable(slice);
  const lines = (all: () => Iterable<DetailLine>): Pick<ReportedState, 'detail'> =>
    withDetail ? { detail: Array.from(all(), (line) => reportDetail(line, variable)) } : {};
  const states: ReportedState[] = [
    {
      index: first,
      ...shown(slice.state(first)),
      ...lines(() => (first > 0 ? [] : detail.beforeStart())),
    },
  ];
  for (const index of kept) {
    derivation.graph.watch?.();
    const step = derivation.steps[index - 1];
    const strategy = derivation.callOf(index);
    const substitution = Object.fromEntries(
      [...detail.substitution(step)].map(([v, view]) => [bareName(v), text(view)]),
    );
    states.push({
      index,
      ...shown(slice.state(index)),
      step: {
        ...reportStep(step),
        ...(strategy !== undefined && { strategy }),
        ...(step.place && { position: positionOf(derivation, step) }),
        substitution,
        ...(forward && { depends: slice.depends(step) }),
      },
      ...lines(() => detail.leadingTo(index)),
    });
  }
  if (last > (kept.at(-1) ?? first)) states.push({ index: last, ...shown(slice.final) });
  return states;
}

function reportDetail(line: DetailLine, variable: (hole: Operator) => string): ReportedDetail {
  const { depth } = line;
  if (line.kind === 'fragment')
    return { depth, kind: 'condition', fragment: printFragment(line.fragment, { variable }) };
  const { step, redex, result } = line;
  return {
    depth,
    ...reportStep(step),
    redex: print(redex, { variable }),
    ...(result ? { result: print(result, { variable }) } : { sort: step.statement?.sort?.name }),
  };
}
