import { basename } from 'node:path';
import type { SlicedTrace } from '../slice/sliced-trace.js';
import type { View } from '../slice/view.js';
import { printFragment } from '../term/print-statement.js';
import { bareName, print } from '../term/print.js';
import type { Operator } from '../term/types.js';
import type { Step } from '../trace/node.js';
import { changesFrom, ELLIPSIS, truncated } from './abridge.js';
import { Detail, positionOf, type DetailLine } from './detail.js';
import { digest } from './digest.js';
import { endingOf, requirePrintable, stepName } from './findings.js';
import { layOut, type LayoutOptions } from './layout.js';
import { paintObserved, paintRedex, type Palette } from './paint.js';

export interface TraceStyle {
  readonly width: number;
  readonly palette: Palette;
  readonly hole: (hole: Operator) => string;
  readonly detail: boolean;
  /** Leave nothing out, however long. */
  readonly full: boolean;
}

/** Without `full`: the steps shown at each end of a long slice, and the symbols of one state. */
const [STEPS_AT_START, STEPS_AT_END, SYMBOLS, DETAIL_LINES] = [100, 50, 2_000, 200];

const MOST_COMPARED = 200_000;

/** States of more lines than this are not repeated after every rule. */
const WIDE = 2;

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

/** The states and steps of a slice, one below the other. */
export class TraceText {
  readonly lines: string[] = [];
  /** True if `…` stands for what did not change. */
  elided = false;
  /** True if something was left out for its length. */
  capped = false;
  /** True if some steps show only what they made. */
  digested = false;
  private readonly gutter: number;
  private readonly column: number;
  private readonly detail: Detail;
  private previous: View | undefined;

  constructor(
    private readonly slice: SlicedTrace,
    private readonly style: TraceStyle,
  ) {
    const { kept, first, last, derivation } = slice;
    this.gutter = Math.max(2, String(derivation.lastState).length);
    this.detail = new Detail(derivation, slice);
    if (style.full) requirePrintable(slice);
    const opening = style.detail && first === 0;
    if (opening && !derivation.equational) this.written();
    this.state(first, kept[0]);
    if (opening && derivation.equational) this.details(this.detail.beforeStart());
    const wide =
      slice.state(first).size > WIDE * style.width ||
      kept.slice(0, 3).some((state) => slice.state(state).size > WIDE * style.width);
    const brief = wide && !derivation.equational && !style.full && !style.detail;
    this.column = Math.min(
      16,
      Math.max(
        0,
        ...kept
          .slice(0, STEPS_AT_START)
          .map((state) => stepName(derivation.steps[state - 1]).length),
      ),
    );
    const cut =
      style.full || kept.length <= STEPS_AT_START + STEPS_AT_END + 10 ? -1 : STEPS_AT_START;
    for (let i = 0, at = first; i < kept.length; at = kept[i++]) {
      if (i === cut) {
        i = kept.length - STEPS_AT_END;
        this.note(`⋮ ${counted(i - cut, 'kept step')} not shown`);
        this.capped = true;
        this.previous = undefined;
      } else this.dropped(at, kept[i] - 1);
      if (brief && this.previous && kept[i] !== last) this.changes(kept[i], kept[i + 1]);
      else {
        this.step(kept[i]);
        this.state(kept[i], kept[i + 1]);
      }
    }
    const reached = kept.at(-1) ?? first;
    this.dropped(reached, last);
    if (reached < last) this.state(last, undefined);
    this.ending();
  }

  private note(text: string, depth = 0): void {
    this.lines.push(
      ' '.repeat(this.gutter + 2 + Math.min(2 * depth, 40)) + this.style.palette.faint(text),
    );
  }

  private state(index: number, next: number | undefined): void {
    const { slice, style, gutter } = this;
    const { derivation, last } = slice;
    const { palette } = style;
    const state = index === last && index > 0 ? slice.final : slice.state(index);
    // Shared subterms can make a state far larger than the run that built it.
    const whole = state.size > MOST_COMPARED ? this.limited(state) : state;
    const width = style.width - gutter - 2;
    let view = whole;
    if (!style.full && this.previous && index !== last && whole.size > 1.5 * width) {
      view = changesFrom(this.previous, whole, derivation.equational);
      this.elided ||= view !== whole;
    }
    this.previous = whole;
    const paint =
      index === last
        ? paintObserved(palette)
        : paintRedex(palette, next ? derivation.steps[next - 1] : undefined);
    this.term(view, { width, paint }).forEach((line, i) => {
      this.lines.push(
        `${i === 0 ? palette.strong(String(index).padStart(gutter)) : ' '.repeat(gutter)}  ${line}`,
      );
    });
    this.loopMark(index);
  }

  private loopMark(index: number): void {
    const ending = endingOf(this.slice.derivation);
    if (ending?.kind === 'loop' && ending.to === index) this.note('↻ the loop starts here');
  }

  /** A step and what it made or moved, in place of the state that it leads to. */
  private changes(index: number, next: number | undefined): void {
    const { slice, style, gutter, column } = this;
    const { palette } = style;
    const { steps } = slice.derivation;
    const state = slice.state(index);
    const name = stepName(steps[index - 1]);
    const margin = gutter + column + 4;
    const width = Math.max(20, style.width - margin);
    const paint = paintRedex(palette, next ? steps[next - 1] : undefined);
    const rows: string[] = name.length > column ? [''] : [];
    let used = Infinity;
    for (const part of digest(this.previous as View, state)) {
      const lines = this.term(part, { width, paint });
      const length = lines.length > 1 ? Infinity : this.term(part, { width })[0].length;
      if (used + length + 3 <= width) rows.push(`${rows.pop()} ${palette.faint('·')} ${lines[0]}`);
      else rows.push(...lines);
      used = used + length + 3 <= width ? used + length + 3 : length;
    }
    const head = `${palette.strong(String(index).padStart(gutter))}  ${palette.label(name)}${' '.repeat(Math.max(0, column - name.length) + 2)}`;
    this.lines.push(
      (head + (rows[0] ?? '')).trimEnd(),
      ...rows.slice(1).map((row) => ' '.repeat(margin) + row),
    );
    this.previous = state;
    this.digested = true;
    this.loopMark(index);
  }

  private term(view: View, options: LayoutOptions): string[] {
    return layOut(this.limited(view), { ...options, variable: this.style.hole });
  }

  private limited(view: View): View {
    const shown = this.style.full || view.size <= SYMBOLS ? view : truncated(view, SYMBOLS);
    this.capped ||= shown !== view;
    return shown;
  }

  private title(step: Step): string {
    const { palette } = this.style;
    const source = step.statement?.source;
    const place = source ? `  ${palette.faint(`${basename(source.file)}:${source.line}`)}` : '';
    return palette.label(stepName(step)) + place;
  }

  private step(state: number): void {
    const { derivation } = this.slice;
    const step = derivation.steps[state - 1];
    this.lines.push(`${' '.repeat(this.gutter + 2)}↓ ${this.title(step)}`);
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
