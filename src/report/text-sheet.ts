import type { SlicedTrace } from '../slice/sliced-trace.js';
import type { View } from '../slice/view.js';
import { decisionsIn } from '../strategy/decisions.js';
import type { Statement } from '../term/theory.js';
import type { Operator } from '../term/types.js';
import type { Step } from '../trace/node.js';
import { abridged, truncated } from './abridge.js';
import { endingOf, placeOf, stepName } from './findings.js';
import { changesFrom } from './fold.js';
import { withSorts } from './holes.js';
import { layOut, type LayoutOptions } from './layout.js';
import { paintObserved, paintRedex } from './paint.js';
import type { Picture } from './picture/picture.js';
import type { StepStyle } from './text-steps.js';
import { clipped, counted, shortPlace } from './words.js';

export interface TraceStyle extends StepStyle {
  readonly hole: (hole: Operator) => string;
  readonly detail: boolean;
  /** Show the calls of each step as a tree. */
  readonly calls: boolean;
}

/** Without `full`: the symbols of one state. */
const SYMBOLS = 2_000;

/** About how many lines the picture gives to state 0, so that the steps start on the first screen. */
const FIRST_STATE_LINES = 8;

/** Without `full`: the tests of a strategy that are shown between two steps. */
const DECISIONS = 3;

const MOST_COMPARED = 200_000;

/** The lines of a slice as they are written, with the kinds of line that a claim and a picture share. */
export class Sheet {
  readonly lines: string[] = [];
  /** True if `…` stands for what did not change. */
  elided = false;
  /** True if something was left out for its length. */
  capped = false;
  /** True if `calls` would show more. */
  hasCalls = false;
  /** The statements that the picture has a line for. */
  readonly statements = new Set<Statement | undefined>();
  /** The width of the states' numbers. */
  readonly gutter: number;
  private previous: View | undefined;

  constructor(
    readonly slice: SlicedTrace,
    readonly style: TraceStyle,
    private readonly picture?: Picture,
  ) {
    this.gutter = Math.max(2, String(slice.derivation.lastState).length);
  }

  /** The kept steps that there is room for. */
  shown(kept: readonly number[], [atStart, atEnd]: readonly number[]): readonly number[] {
    if (this.style.full || kept.length <= atStart + atEnd + 10) return kept;
    return [...kept.slice(0, atStart), ...kept.slice(-atEnd)];
  }

  /** Says so if kept steps are left out before the one at `index` of `shown`. */
  skipped(kept: readonly number[], shown: readonly number[], index: number): boolean {
    if (shown[index] === kept[index] || shown[index - 1] !== kept[index - 1]) return false;
    this.note(`⋮ ${counted(kept.length - shown.length, 'kept step')} not shown`);
    this.capped = true;
    this.previous = undefined;
    return true;
  }

  /** The tests by which a strategy chose its branch in these states. What they read is a cause. */
  decisions(from: number, to: number): void {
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

  note(text: string, depth = 0): void {
    this.lines.push(
      ' '.repeat(this.gutter + 2 + Math.min(2 * depth, 40)) + this.style.palette.faint(text),
    );
  }

  title(step: Step, call?: string): string {
    const { palette } = this.style;
    const place = placeOf(step);
    const name = stepName(step) + (call === undefined ? '' : ` in ${call}`);
    return palette.label(name) + (place ? `  ${palette.faint(place)}` : '');
  }

  state(index: number, next: number | undefined, numbered = true): void {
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
}
