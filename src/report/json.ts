import type { Verification } from '../proof/verify.js';
import type { Guards } from '../slice/backward.js';
import { positionText } from '../slice/criteria.js';
import { sequentText, type SequentText } from '../slice/sequent.js';
import type { Size } from '../slice/size.js';
import type { Criterion, Slice } from '../slice/slice.js';
import type { View } from '../slice/view.js';
import { bareName, print } from '../term/print.js';
import { printFragment } from '../term/print-statement.js';
import type { Operator } from '../term/types.js';
import type { Ending } from '../trace/path.js';
import type { Query } from '../trace/query.js';
import type { Step, StepKind } from '../trace/step.js';
import { Detail, positionOf, type DetailLine } from './detail.js';
import { endingOf, reasonOf, type Findings } from './findings.js';
import { holeWriter } from './holes.js';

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
  readonly state?: number | 'all';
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
  /** The kept step that leads to it. */
  readonly step?: ReportedStep & {
    readonly position?: readonly number[];
    readonly substitution: Readonly<Record<string, string>>;
  };
  readonly detail?: readonly ReportedDetail[];
}

export interface Report {
  readonly version: typeof REPORT_VERSION;
  readonly file: string;
  readonly module: string;
  readonly query: Query;
  readonly criteria: readonly ReportedCriterion[];
  readonly guards: Guards;
  /** Why the formula fails. */
  readonly reason?: string;
  /** How a counterexample goes on after its last state. */
  readonly ending?: Ending;
  readonly steps: { readonly total: number; readonly kept: number; readonly lastObserved: number };
  readonly sequent: SequentText;
  readonly size: Size;
  readonly verification?: Verification;
  readonly proofTerm?: string;
  /** State 0, the state after each kept step, and the last observed state. */
  readonly states?: readonly ReportedState[];
}

export function jsonReport(
  { source, slice, verification, proofTerm }: Findings,
  { summary, detail = false }: ReportOptions = {},
): Report {
  const { file, module, query } = source;
  const [reason, ending] = [reasonOf(slice.full), endingOf(slice.full)];
  return {
    version: REPORT_VERSION,
    file,
    module,
    query: query.command === 'trace' ? { ...query, text: undefined } : query,
    criteria: slice.criteria.map((criterion) => reportCriterion(criterion, slice.last)),
    guards: slice.guards,
    ...(reason !== undefined && { reason }),
    ...(ending && { ending }),
    steps: { total: slice.full.lastState, kept: slice.kept.length, lastObserved: slice.last },
    sequent: sequentText(slice),
    size: slice.size,
    ...(verification && { verification }),
    ...(proofTerm !== undefined && { proofTerm }),
    ...(!summary && { states: reportStates(slice, detail) }),
  };
}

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

function reportStates(slice: Slice, withDetail: boolean): ReportedState[] {
  const { derivation, kept, last } = slice;
  const variable = holeWriter(slice);
  const text = (view: View): string => print(view, { variable });
  const detail = new Detail(derivation, slice);
  const lines = (all: () => Iterable<DetailLine>): Pick<ReportedState, 'detail'> =>
    withDetail ? { detail: Array.from(all(), (line) => reportDetail(line, variable)) } : {};
  const states: ReportedState[] = [
    { index: 0, term: text(slice.state(0)), ...lines(() => detail.beforeStart()) },
  ];
  for (const index of kept) {
    const step = derivation.steps[index - 1];
    const substitution = Object.fromEntries(
      [...detail.substitution(step)].map(([v, view]) => [bareName(v), text(view)]),
    );
    states.push({
      index,
      term: text(slice.state(index)),
      step: {
        ...reportStep(step),
        ...(step.place && { position: positionOf(derivation, step) }),
        substitution,
      },
      ...lines(() => detail.leadingTo(index)),
    });
  }
  if (last > (kept.at(-1) ?? 0)) states.push({ index: last, term: text(slice.final) });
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
