import type { View } from '../slice/view.js';
import { printFragment } from '../term/print-statement.js';
import { bareName, print } from '../term/print.js';
import { ELLIPSIS, truncated } from './abridge.js';
import { Detail, positionOf, type DetailLine } from './detail.js';
import type { Sheet } from './text-sheet.js';

/** Without `full`: the lines of one step's details. */
const DETAIL_LINES = 200;

/** Writes what `detail` adds to a slice: the equation, axiom and condition steps. */
export class DetailText {
  private readonly detail: Detail;

  constructor(private readonly sheet: Sheet) {
    this.detail = new Detail(sheet.slice.derivation, sheet.slice);
  }

  /** Where a step applied, with which values, and the steps inside and after it. */
  inside(state: number): void {
    const { sheet } = this;
    const { derivation } = sheet.slice;
    const step = derivation.steps[state - 1];
    if (!sheet.style.detail) return;
    const values = [...this.detail.substitution(step)].map(
      ([v, view]) => `${bareName(v)} = ${this.brief(view)}`,
    );
    const position = positionOf(derivation, step).join('.');
    const parts = [
      position && `at ${position}`,
      values.length > 0 && `with ${values.join(', ')}`,
    ].filter(Boolean);
    if (parts.length > 0) sheet.note(parts.join(' '), 1);
    this.details(this.detail.leadingTo(state));
  }

  /** The steps that come before state 0. A run of rules has the term as it was written above them. */
  beforeStart(): void {
    const { sheet } = this;
    const { derivation } = sheet.slice;
    if (this.detail.beforeStart().next().done) return;
    if (!derivation.equational)
      sheet.note(`as written: ${this.brief(derivation.recording.start as View)}`);
    this.details(this.detail.beforeStart());
  }

  private brief(view: View): string {
    const { sheet } = this;
    const shown = sheet.style.full ? view : truncated(view, 60);
    sheet.capped ||= shown !== view;
    return print(shown, { variable: sheet.style.hole });
  }

  private details(lines: Iterable<DetailLine>): void {
    const { sheet } = this;
    let count = 0;
    for (const line of lines) {
      if (++count > DETAIL_LINES && !sheet.style.full) {
        sheet.capped = true;
        return sheet.note(ELLIPSIS, 1);
      }
      const indent = ' '.repeat(sheet.gutter + 4 + Math.min(2 * line.depth, 40));
      if (line.kind === 'fragment') {
        sheet.lines.push(
          `${indent}if ${printFragment(line.fragment, { variable: sheet.style.hole })}`,
        );
        continue;
      }
      const { step, redex, result } = line;
      const relation = result
        ? `${step.kind === 'rule' ? '=>' : '='} ${this.brief(result)}`
        : `: ${step.statement?.sort?.name}`;
      sheet.lines.push(`${indent}${this.brief(redex)} ${relation}  ${sheet.title(step)}`);
    }
  }
}
