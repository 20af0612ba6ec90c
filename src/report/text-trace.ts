import type { SlicedTrace } from '../slice/sliced-trace.js';
import type { View } from '../slice/view.js';
import { decisionsIn } from '../strategy/decisions.js';
import { printFragment } from '../term/print-statement.js';
import { bareName, print } from '../term/print.js';
import type { Statement } from '../term/theory.js';
import type { Operator } from '../term/types.js';
import type { Step } from '../trace/node.js';
import { abridged, ELLIPSIS, truncated } from './abridge.js';
import { Detail, positionOf, type DetailLine } from './detail.js';
import { endingOf, placeOf, stepName } from './findings.js';
import { changesFrom } from './fold.js';
import { withSorts } from './holes.js';
import { layOut, type LayoutOptions } from './layout.js';
import { paintObserved, paintRedex } from './paint.js';
import { Picture, type PicturedStep } from './picture/picture.js';
import { CallTree } from './text-calls.js';
import { StepTable, type StepStyle } from './text-steps.js';
import { clipped, counted, shortPlace } from './words.js';

export interface TraceStyle extends StepStyle {
  readonly hole: (hole: Operator) => string;
  readonly detail: boolean;
  /** Show the calls of each step as a tree. */
  readonly calls: boolean;
}

/** Without `full`: the symbols of one state, and the lines of one step's details. */
const [SYMBOLS, DETAIL_LINES] = [2_000, 200];

/** Without `full`: the steps shown at the start and at the end of a long slice. */
const ENDS = { claim: [100, 50], rules: [30, 50], equations: [15, 15] };

/** Without `full`: the lines for the first and for the last steps of a picture. */
const LINES = [60, 140];

/** Without `full`: the calls in the tree of a reduction, and in that of one rule step. */
const [CALLS, CALLS_OF_A_STEP] = [60, 25];

/** A slice of no more steps than this shows their calls unasked, about this many in all. */
const [FEW_STEPS, UNASKED_CALLS, LINES_OF_A_CALL] = [12, 20, 1.5];

/** About how many lines the picture gives to state 0, so that the steps start on the first screen. */
const FIRST_STATE_LINES = 8;

/** Without `full`: the tests of a strategy that are shown between two steps. */
const DECISIONS = 3;

/** In characters: the values that a tree of calls has whole, without and with `full`. */
const [WHOLE_IN_A_CALL, WHOLE_IN_FULL] = [120, 2_000];

const MOST_COMPARED = 200_000;

/** The steps at each end that there are lines for. `parted` says that the middle is left out already. */
function withinLines(
  steps: readonly PicturedStep[],
  heightOf: (step: PicturedStep) => number,
  parted: boolean,
): readonly PicturedStep[] {
  const heights = steps.map(heightOf);
  const [front, back] = [heights, heights.toReversed()].map((each, end) => {
    let room = LINES[end];
    const fitting = each.findIndex((height) => (room -= height) < 0);
    return Math.min(
      fitting < 0 ? each.length : Math.max(1, fitting),
      parted ? ENDS.rules[end] : Infinity,
    );
  });
  return front + back >= steps.length - (parted ? 0 : 3)
    ? steps
    : [...steps.slice(0, front), ...steps.slice(-back)];
}

/** The states and steps of a slice, one below the other: as a picture if there is one, else the claim. */
export class TraceText {
  readonly lines: string[] = [];
  /** True if `…` stands for what did not change. */
  elided = false;
  /** True if something was left out for its length. */
  capped = false;
  /** True if `calls` would show more. */
  hasCalls = false;
  /** The statements that the picture has a line for. */
  readonly statements = new Set<Statement | undefined>();
  private readonly gutter: number;
  private readonly detail: Detail;
  private whole: Picture | undefined;
  private previous: View | undefined;

  constructor(
    private readonly slice: SlicedTrace,
    private readonly style: TraceStyle,
    private readonly picture?: Picture,
  ) {
    const { kept, first, derivation } = slice;
    this.gutter = Math.max(2, String(derivation.lastState).length);
    this.detail = new Detail(derivation, slice);
    const opening = style.detail && first === 0;
    if (opening && !derivation.equational) this.written();
    this.state(first, kept[0]);
    if (opening && derivation.equational) this.details(this.detail.beforeStart());
    if (!picture) this.claim();
    else if (style.calls && derivation.equational) this.callTree(picture);
    else this.changes(picture);
    this.ending();
  }

  /** The kept steps that there is room for. */
  private shown(kept: readonly number[], [atStart, atEnd]: readonly number[]): readonly number[] {
    if (this.style.full || kept.length <= atStart + atEnd + 10) return kept;
    return [...kept.slice(0, atStart), ...kept.slice(-atEnd)];
  }

  /** Says so if kept steps are left out before the one at `index` of `shown`. */
  private skipped(kept: readonly number[], shown: readonly number[], index: number): boolean {
    if (shown[index] === kept[index] || shown[index - 1] !== kept[index - 1]) return false;
    this.note(`⋮ ${counted(kept.length - shown.length, 'kept step')} not shown`);
    this.capped = true;
    this.previous = undefined;
    return true;
  }

  private claim(): void {
    const { first, last, kept, derivation } = this.slice;
    const shown = this.shown(kept, ENDS.claim);
    shown.forEach((state, i) => {
      if (!this.skipped(kept, shown, i)) {
        this.dropped(shown[i - 1] ?? first, state - 1);
        this.decisions(shown[i - 1] ?? first, state - 1);
      }
      const title = this.title(derivation.steps[state - 1], derivation.callOf(state));
      this.lines.push(`${' '.repeat(this.gutter + 2)}↓ ${title}`);
      this.inside(state);
      this.state(state, shown[i + 1]);
    });
    const reached = shown.at(-1) ?? first;
    this.dropped(reached, last);
    this.decisions(reached, last);
    if (reached < last) this.state(last, undefined);
  }

  private changes(picture: Picture): void {
    const { style, lines } = this;
    const { first, last, derivation } = this.slice;
    const kept =
      derivation.equational && !style.full && !style.detail
        ? picture.calls.outerSteps(this.slice.kept.length > FEW_STEPS)
        : this.slice.kept;
    const ends = this.shown(kept, derivation.equational ? ENDS.equations : ENDS.rules);
    const drawn = ends.map((state) => picture.step(state));
    const table = new StepTable(picture, drawn, this.gutter, style);
    const steps = style.full
      ? drawn
      : withinLines(drawn, (step) => table.lines(step).length, ends.length < kept.length);
    const shown = steps.map(({ state }) => state);
    const ending = endingOf(derivation);
    const callers = steps.filter(({ calls }) => calls.length > 0).length;
    const share = kept.length <= FEW_STEPS ? Math.ceil(UNASKED_CALLS / callers) : 0;
    if (shown.length > 0) lines.push('');
    steps.forEach((step, i) => {
      const { state } = step;
      this.statements.add(step.step.statement);
      const before = shown[i - 1] ?? first;
      if (!this.skipped(kept, shown, i)) this.decisions(before, state - 1);
      const marked = ending?.kind === 'loop' && ending.to === before && (i === 0 || style.full);
      if (ending?.kind === 'loop' && ending.to >= before && ending.to < state && !marked)
        this.note(`↻ the loop starts here, in state ${ending.to}`);
      for (const line of table.lines(step)) lines.push(line);
      this.calls(picture, step, table.margin + 2, share);
      this.inside(state);
      if (style.full && state < last) this.state(state, shown[i + 1], false);
    });
    this.decisions(shown.at(-1) ?? first, last);
    this.capped ||= table.capped;
    this.hasCalls ||= derivation.equational && kept.length > FEW_STEPS;
    if (ending?.kind === 'loop' && ending.to >= (shown.at(-1) ?? Infinity) && ending.to < last)
      this.note(`↻ the loop starts here, in state ${ending.to}`);
    this.last();
  }

  /** A step's calls stand below its changes, or further left if that saves lines. Unasked, `share` of them may. */
  private calls(
    picture: Picture,
    { step, calls, changes }: PicturedStep,
    margin: number,
    share: number,
  ): void {
    const { style } = this;
    if (calls.length === 0 || (!style.calls && (style.detail || changes.length === 0))) return;
    const tree = this.treeOf(picture);
    const most = !style.calls ? share : style.full ? Infinity : CALLS_OF_A_STEP;
    const tried = style.calls || calls.length <= share ? [margin, this.gutter + 6] : [];
    const [lines] = tried
      .map((at) => tree.lines(calls, at, most, step))
      .sort((a, b) => a.length - b.length);
    const fits = style.calls || lines?.length <= LINES_OF_A_CALL * share;
    if (style.calls) this.capped ||= tree.capped;
    else this.hasCalls ||= tree.capped || !fits;
    if (!fits) return;
    for (const line of lines) this.lines.push(line);
    for (const statement of tree.shown) this.statements.add(statement);
  }

  /** Asked for, a tree has real results: the first wrong one may be in a part that the slice does not need. */
  private treeOf(picture: Picture): CallTree {
    const { calls, full } = this.style;
    if (calls) this.whole ??= new Picture(picture.slice, full ? WHOLE_IN_FULL : WHOLE_IN_A_CALL);
    return new CallTree(this.whole ?? picture, this.style);
  }

  private callTree(picture: Picture): void {
    const { style, lines } = this;
    const tree = this.treeOf(picture);
    const roots = picture.calls.within(this.slice.derivation.written, 0);
    if (roots.length > 0) lines.push('');
    for (const line of tree.lines(roots, this.gutter + 2, style.full ? Infinity : CALLS))
      lines.push(line);
    this.capped ||= tree.capped;
    this.last();
  }

  /** The tests by which a strategy chose its branch in these states. What they read is a cause. */
  private decisions(from: number, to: number): void {
    const { style, gutter } = this;
    const slice = this.picture?.slice ?? this.slice;
    const all = 'origins' in slice && !slice.origins ? decisionsIn(slice.derivation, from, to) : [];
    const shown = style.full ? all : all.slice(-DECISIONS);
    if (shown.length < all.length)
      this.note(`⋮ ${counted(all.length - shown.length, 'more test')}`);
    const room = style.full ? Infinity : style.width - gutter - 2;
    for (const { test, strategy, file, line } of shown) {
      const place = file === undefined ? '' : `  ${shortPlace(file, line)}`;
      const call = strategy === undefined ? '' : `  in ${strategy}${place}`;
      const verdict = / (fails|succeeds)$/.exec(test)?.[0] ?? '';
      const length = Math.max(40, room - call.length) - verdict.length;
      const text = clipped(test.slice(0, test.length - verdict.length), length) + verdict;
      this.lines.push(
        `${'?'.padStart(gutter)}  ${style.palette.guard(text)}${style.palette.faint(call)}`,
      );
      this.capped ||= text !== test;
    }
    this.capped ||= shown.length < all.length;
  }

  private last(): void {
    const { first, last, kept } = this.slice;
    if (last === first) return;
    if (kept.length === 0) this.note('no step has a part in it');
    this.lines.push('');
    this.state(last, undefined);
  }

  private note(text: string, depth = 0): void {
    this.lines.push(
      ' '.repeat(this.gutter + 2 + Math.min(2 * depth, 40)) + this.style.palette.faint(text),
    );
  }

  private state(index: number, next: number | undefined, numbered = true): void {
    const { slice, style, gutter } = this;
    const { derivation, last } = slice;
    const { palette } = style;
    const state = index === last && index > 0 ? slice.final : slice.state(index);
    // Shared subterms can make a state far larger than the run that built it.
    const whole = state.size > MOST_COMPARED ? this.limited(state) : state;
    const width = style.width - gutter - 2;
    let view = whole;
    if (!style.full && this.previous && index !== last && whole.size > 1.5 * width) {
      view = changesFrom(this.previous, whole);
      this.elided ||= view !== whole;
    }
    if (this.picture && !style.full && index < last) {
      view = abridged(view, FIRST_STATE_LINES * width * 0.7);
      this.capped ||= view !== whole;
    }
    this.previous = whole;
    const paint =
      index === last
        ? paintObserved(palette)
        : paintRedex(palette, next ? derivation.steps[next - 1] : undefined);
    this.term(view, { width, paint }, index === 0).forEach((line, i) => {
      this.lines.push(
        `${i === 0 && numbered ? palette.strong(String(index).padStart(gutter)) : ' '.repeat(gutter)}  ${line}`,
      );
    });
    this.loopMark(index);
  }

  private loopMark(index: number): void {
    const ending = endingOf(this.slice.derivation);
    if (ending?.kind === 'loop' && ending.to === index) this.note('↻ the loop starts here');
  }

  /** A claim holds only for values of the sorts that the holes of its first state have. */
  private term(whole: View, options: LayoutOptions, first: boolean): string[] {
    const shown = { view: this.limited(whole), write: this.style.hole };
    const claims = first && !this.picture && 'condition' in this.slice;
    const { view, write } = claims ? withSorts(shown.view, shown.write) : shown;
    return layOut(view, { ...options, variable: write });
  }

  private limited(view: View): View {
    const shown = this.style.full || view.size <= SYMBOLS ? view : truncated(view, SYMBOLS);
    this.capped ||= shown !== view;
    return shown;
  }

  private title(step: Step, call?: string): string {
    const { palette } = this.style;
    const place = placeOf(step);
    const name = stepName(step) + (call === undefined ? '' : ` in ${call}`);
    return palette.label(name) + (place ? `  ${palette.faint(place)}` : '');
  }

  /** With `detail`: where a step applied, with which values, and the steps inside and after it. */
  private inside(state: number): void {
    const { derivation } = this.slice;
    const step = derivation.steps[state - 1];
    if (!this.style.detail) return;
    const values = [...this.detail.substitution(step)].map(
      ([v, view]) => `${bareName(v)} = ${this.brief(view)}`,
    );
    const position = positionOf(derivation, step).join('.');
    const parts = [
      position && `at ${position}`,
      values.length > 0 && `with ${values.join(', ')}`,
    ].filter(Boolean);
    if (parts.length > 0) this.note(parts.join(' '), 1);
    this.details(this.detail.leadingTo(state));
  }

  private written(): void {
    const { derivation } = this.slice;
    if (this.detail.beforeStart().next().done) return;
    this.note(`as written: ${this.brief(derivation.recording.start as View)}`);
    this.details(this.detail.beforeStart());
  }

  private brief(view: View): string {
    const shown = this.style.full ? view : truncated(view, 60);
    this.capped ||= shown !== view;
    return print(shown, { variable: this.style.hole });
  }

  private details(lines: Iterable<DetailLine>): void {
    let count = 0;
    for (const line of lines) {
      if (++count > DETAIL_LINES && !this.style.full) {
        this.capped = true;
        return this.note(ELLIPSIS, 1);
      }
      const indent = ' '.repeat(this.gutter + 4 + Math.min(2 * line.depth, 40));
      if (line.kind === 'fragment') {
        this.lines.push(
          `${indent}if ${printFragment(line.fragment, { variable: this.style.hole })}`,
        );
        continue;
      }
      const { step, redex, result } = line;
      const relation = result
        ? `${step.kind === 'rule' ? '=>' : '='} ${this.brief(result)}`
        : `: ${step.statement?.sort?.name}`;
      this.lines.push(`${indent}${this.brief(redex)} ${relation}  ${this.title(step)}`);
    }
  }

  /** One line for the steps from one state to another, none of which is kept. */
  private dropped(from: number, to: number): void {
    if (from >= to) return;
    const { derivation } = this.slice;
    const names = new Set<string>();
    for (let i = from; i < to && names.size < 5 && !derivation.equational; i++)
      names.add(stepName(derivation.steps[i]));
    const listed = [...names].map((name, i) => (i < 4 ? name : ELLIPSIS)).join(', ');
    const ending = endingOf(derivation);
    const loop =
      ending?.kind === 'loop' && ending.to > from && ending.to <= to && ending.to < this.slice.last;
    this.note(`⋮ ${counted(to - from, 'step')} dropped${listed && ` (${listed})`}`);
    if (loop) this.note(`↻ the loop starts at state ${ending.to}`);
  }

  private ending(): void {
    const { last, full } = this.slice;
    const ending = endingOf(full);
    const end = ending?.kind === 'loop' ? `loops back to state ${ending.to}` : 'ends in a deadlock';
    if (last < full.lastState) {
      this.note(
        `⋮ the run goes on for ${counted(full.lastState - last, 'more step')}${ending ? `, and ${end}` : ''}`,
      );
    } else if (ending)
      this.note(
        ending.kind === 'loop'
          ? `↻ this is state ${ending.to} again`
          : '■ deadlock: no rule applies',
      );
  }
}
