import type { Verification } from '../proof/verify.js';
import { closedCallsNote } from '../slice/closed-calls.js';
import { ForwardSlice } from '../slice/forward/forward.js';
import { programSlice } from '../slice/program/program.js';
import type { Slice } from '../slice/slice.js';
import { printFragment } from '../term/print-statement.js';
import { print } from '../term/print.js';
import type { Operator } from '../term/types.js';
import { ELLIPSIS } from './abridge.js';
import {
  affectedText,
  criterionText,
  fairnessLines,
  holesOf,
  placeOf,
  reasonOf,
  requirePrintable,
  stepName,
  type Findings,
} from './findings.js';
import { filled } from './layout.js';
import { paletteOf, type Palette } from './paint.js';
import { Picture } from './picture/picture.js';
import { plainHole } from './picture/real-values.js';
import { programCounts, programPlaces } from './program-text.js';
import { digestLines } from './text-digest.js';
import type { Sheet } from './text-sheet.js';
import { flowed, type StepStyle } from './text-steps.js';
import { traceText } from './text-trace.js';
import { whyNotLines } from './why-not.js';
import { counted } from './words.js';
import { wrapped } from './wrap.js';

export interface TextOptions {
  /** Show real values and what each step changed, in place of numbered holes and the condition. */
  readonly values?: boolean | undefined;
  /** Show equations as a tree of calls and their results. It implies `values`. */
  readonly calls?: boolean | undefined;
  /** Leave out the states and steps. */
  readonly summary?: boolean | undefined;
  /** Also show equation, axiom and condition steps. */
  readonly detail?: boolean | undefined;
  /** Print every state whole, and every step of a long slice. */
  readonly full?: boolean | undefined;
  /** Use a terminal's colours. Default false. */
  readonly colour?: boolean | undefined;
  /** Default 100. */
  readonly width?: number | undefined;
}

const MOST_FRAGMENTS = 40;
const MOST_PLACES = 3;
const PROGRAM_LINES = 2;
const DROPPED_RULES = 5;
/** The lines of a first screen, and those of a slice that is too long to be read at a glance. */
const [SCREEN, LONG] = [38, 30];
/** With fewer lines than this left on the first screen, a digest runs over. */
const LEAST_DIGEST = 12;
/** A digest that is not this much shorter than its slice is no help. */
const WORTH_A_DIGEST = 0.6;
const NO_CLAIM =
  'only where the observed data came from: this slice makes no claim about other runs';
const HEADING = 11;

export function section({ strong }: Palette, heading: string, lines: readonly string[]): string[] {
  return lines.map(
    (line, i) =>
      (i === 0 ? strong(heading) + ' '.repeat(HEADING - heading.length) : ' '.repeat(HEADING)) +
      line,
  );
}

export function textReport(findings: Findings, options: TextOptions = {}): string {
  const { slice, verification, proofTerm } = findings;
  const { summary = false, detail = false, full = false, width = 100 } = options;
  const palette = paletteOf(options.colour ?? false);
  const forward = slice instanceof ForwardSlice;
  const { calls = false } = options;
  const picture = options.values || calls ? new Picture(slice) : undefined;
  const hole = picture ? plainHole : holesOf(slice);
  const prose = (text: string): string[] => (text ? wrapped(text, width - HEADING) : []);
  if (full && !summary) requirePrintable(slice);
  const style = { width, palette, hole, detail, full, calls };
  const trace = summary ? undefined : traceText(picture?.values ?? slice, style, picture);
  const condition =
    forward || picture || slice.origins
      ? undefined
      : conditionLines(slice, hole, full, width - HEADING);
  const program = programLines(slice, full, width - HEADING);
  const { goal } = slice.full.recording;
  const notes = [
    trace?.hasCalls &&
      (slice.derivation.equational
        ? '--calls shows this as a tree of calls and their results'
        : '--calls shows the function calls inside each step'),
    trace &&
      !detail &&
      hasRewriteConditions(slice) &&
      '--detail shows the steps inside rewrite conditions',
    trace?.elided && `${ELLIPSIS} stands for what is as in the state before`,
    (trace?.capped || condition?.capped) && 'long parts are left out',
    (trace?.elided || trace?.capped || condition?.capped || program.capped) &&
      '--full prints everything',
  ].filter((note) => typeof note === 'string');
  const answers = (findings.whyNot ?? []).filter(({ state }) => state <= slice.last);
  const why = section(palette, 'Why', whyNotLines(answers, { palette, width: width - HEADING }));
  const whyFirst = trace !== undefined && trace.lines.length + why.length > LONG;
  const observed = slice.criteria.filter(({ kind }) => kind !== 'goal' || goal?.kind !== 'check');
  const head = [
    ...(goal?.kind === 'check' ? section(palette, 'Fails', prose(`${print(goal.formula)}`)) : []),
    ...(goal?.kind === 'check'
      ? section(palette, 'Because', prose(`${reasonOf(slice.full)}${definedAt(slice)}`))
      : []),
    ...section(
      palette,
      'Unfair',
      fairnessLines(slice.full).flatMap((line) => flowed([line], width - HEADING)),
    ),
    ...section(
      palette,
      forward ? 'Chosen' : 'Observed',
      observed.flatMap((criterion) => prose(criterionText(criterion, slice.derivation))),
    ),
    ...(whyFirst ? why : []),
  ];
  const digested = picture && !calls && !detail && !full;
  return [
    ...head,
    ...(trace
      ? digested
        ? withDigest(picture, trace, style, SCREEN - head.length)
        : ['', ...trace.lines, '']
      : []),
    ...(whyFirst ? [] : why),
    ...section(palette, 'Condition', condition?.lines ?? []),
    ...section(palette, 'Assumes', picture ? assumptionLines(picture, width - HEADING) : []),
    ...section(palette, 'Origins', !forward && slice.origins ? prose(NO_CLAIM) : []),
    ...section(palette, 'Closed', prose(closedCallsNote(slice) ?? '')),
    ...section(palette, 'Dropped', picture && trace ? prose(droppedText(slice)) : []),
    ...section(palette, 'Program', program.lines),
    ...(forward
      ? section(palette, 'Affected', prose(affectedText(slice)))
      : section(palette, 'Reduction', prose(reductionText(slice)))),
    ...section(palette, 'Verified', verification ? prose(verificationText(verification)) : []),
    ...section(palette, 'Proof', proofTerm === undefined ? [] : [proofTerm]),
    ...filled(
      notes.map((note, i) => (i === 0 ? '(' : '') + note + (i === notes.length - 1 ? ')' : ';')),
      width,
    ).map(palette.faint),
    '',
  ].join('\n');
}

/** A long slice has each of its statements once before it. A short one is followed by those that it does not show. */
function withDigest(
  picture: Picture,
  { lines, statements }: Sheet,
  style: StepStyle,
  room: number,
): string[] {
  const heading = (name: string, text: string): string[] =>
    section(style.palette, name, [style.palette.faint(text)]);
  const before =
    lines.length > LONG ? digestLines(picture, style, Math.max(LEAST_DIGEST, room - 2)) : [];
  if (before.length > 0 && before.length <= WORTH_A_DIGEST * lines.length) {
    const first = picture.values.makers.length > 0 ? 'what made the data' : 'the latest';
    const title = heading('In short', `one use of each statement, ${first} first`);
    return [
      ...title,
      '',
      ...before,
      '',
      ...heading('In order', 'the steps of the slice'),
      '',
      ...lines,
      '',
    ];
  }
  const after = digestLines(
    picture,
    style,
    Math.max(LEAST_DIGEST, room - lines.length - 4),
    statements,
  );
  const title = heading('Inside', 'one use of each statement that these steps called');
  return ['', ...lines, '', ...(after.length > 0 ? [...title, '', ...after, ''] : [])];
}

/** ` (mutex.maude:25)`: the equations that gave the propositions their values. They may be the fault. */
function definedAt({ derivation: { graph, recording }, marks }: Slice | ForwardSlice): string {
  const satisfies = recording.goal?.kind === 'check' && recording.goal.satisfies;
  const places = graph.steps
    .slice(graph.sealedAt)
    .filter((step) => step.redex.op === satisfies && !step.statement?.owise && marks.keeps(step))
    .flatMap((step) => placeOf(step) ?? []);
  return places.length > 0 ? ` (${[...new Set(places)].slice(0, MOST_PLACES).join(', ')})` : '';
}

const hasRewriteConditions = ({ kept, derivation }: Slice | ForwardSlice): boolean =>
  kept.some((state) => derivation.steps[state - 1].premises.some(({ run }) => run));

function conditionLines(
  { condition: { fragments, start } }: Slice,
  hole: (hole: Operator) => string,
  full: boolean,
  width: number,
): { lines: string[]; capped: boolean } {
  // Holes are numbered from the first state on, also when the states are not printed.
  if (fragments.length > 0) print(start.root, { variable: hole });
  const shown = full ? fragments : fragments.slice(0, MOST_FRAGMENTS);
  const items = shown.map(
    (fragment, i) => (i > 0 ? '/\\ ' : '') + printFragment(fragment, { variable: hole }),
  );
  const capped = shown.length < fragments.length;
  if (capped)
    items.push(`/\\ ${ELLIPSIS} (${counted(fragments.length - shown.length, 'more fragment')})`);
  return { lines: items.length > 0 ? filled(items, width) : ['true'], capped };
}

function programLines(
  slice: Slice | ForwardSlice,
  full: boolean,
  width: number,
): { lines: string[]; capped: boolean } {
  const program = programSlice(slice);
  const { theory } = slice.derivation.graph;
  if (program.length === 0) return { lines: [], capped: false };
  const words = `${programCounts(program, theory)}, at`.split(' ');
  const lines = filled([...words, ...programPlaces(program, theory)], width - 2);
  if (full || lines.length <= PROGRAM_LINES) return { lines, capped: false };
  lines[PROGRAM_LINES - 1] += ` ${ELLIPSIS}`;
  return { lines: lines.slice(0, PROGRAM_LINES), capped: true };
}

/** The precautions in one line, with the first of them as an example if there is room. */
function assumptionLines({ slice, values }: Picture, width: number): string[] {
  if (slice instanceof ForwardSlice || slice.origins) return [];
  const [first] = slice.condition.precautions;
  if (!first && !values.hidesPrecautions) return [];
  const quoted = first && printFragment(first, { variable: plainHole });
  const example = quoted && /[\p{L}\p{N}]/u.test(quoted) && `, as in ${quoted}`;
  const [text, flag] = ['hidden data do not interfere', ' (--guards symbolic has all)'];
  const fits = example && text.length + example.length + flag.length <= width;
  const where = first ? 'says how' : 'shows those that must stay as they are';
  return filled(
    (text + (fits ? example + flag : ` (--guards symbolic ${where})`)).split(' '),
    width,
  );
}

/** The rules of the steps that the slice leaves out, the most frequent first. */
function droppedText({ derivation, first, last, kept }: Slice | ForwardSlice): string {
  if (derivation.equational || kept.length === last - first) return '';
  const counts = new Map<string, number>();
  for (let state = first + 1, next = 0; state <= last; state++) {
    const name = kept[next] === state ? void next++ : stepName(derivation.steps[state - 1]);
    if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  const names = [...counts]
    .sort(([, a], [, b]) => b - a)
    .map(([name, count]) => (count > 1 ? `${name} × ${count.toLocaleString('en-US')}` : name));
  const listed =
    names.length > DROPPED_RULES ? [...names.slice(0, DROPPED_RULES), ELLIPSIS] : names;
  return `${counted(last - first - kept.length, 'step')}: ${listed.join(', ')}`;
}

function reductionText({ size, kept, full }: Slice): string {
  const steps = `${kept.length.toLocaleString('en-US')} of ${counted(full.lastState, 'step')}`;
  // Holes for the rest of a list can make a slice that drops nothing longer than its run.
  if (size.reduction < 0) return `none: ${steps} kept`;
  const characters = `${size.sliced.toLocaleString('en-US')} of ${counted(size.original, 'character')}`;
  return `${(Math.floor(1000 * size.reduction) / 10).toFixed(1)}%: ${steps} and ${size.estimated ? 'about ' : ''}${characters} kept`;
}

export function verificationText({ method, tried, modelChecked, reason }: Verification): string {
  const checked = modelChecked
    ? `; the model checker confirms the failure on ${counted(modelChecked, 'term')}`
    : '';
  if (method === 'proved') return `proved by Maude, for every term that fits the slice${checked}`;
  const others = counted(tried - 1, 'other concretization');
  return `tested by Maude, on the real run and ${others}${checked}${reason ? `; not proved: ${reason}` : ''}`;
}
