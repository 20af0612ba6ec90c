import { endingOf } from './findings.js';
import { Picture, type PicturedStep } from './picture/picture.js';
import { CallTree } from './text-calls.js';
import type { DetailText } from './text-detail.js';
import type { Sheet } from './text-sheet.js';
import { StepTable } from './text-steps.js';

/** Without `full`: the steps shown at the start and at the end of a long slice. */
const ENDS = { rules: [30, 50], equations: [15, 15] };

/** Without `full`: the lines for the first and for the last steps of a picture. */
const LINES = [60, 140];

/** Without `full`: the calls in the tree of a reduction, and in that of one rule step. */
const [CALLS, CALLS_OF_A_STEP] = [60, 25];

/** A slice of no more steps than this shows their calls unasked, about this many in all. */
const [FEW_STEPS, UNASKED_CALLS, LINES_OF_A_CALL] = [12, 20, 1.5];

/** In characters: the values that a tree of calls has whole, without and with `full`. */
const [WHOLE_IN_A_CALL, WHOLE_IN_FULL] = [120, 2_000];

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

/** Writes a picture after its first state: what each step changed, or the calls of a reduction. */
export class PictureText {
  private whole: Picture | undefined;

  constructor(
    private readonly sheet: Sheet,
    private readonly picture: Picture,
    private readonly detail: DetailText,
  ) {}

  changes(): void {
    const { sheet, picture } = this;
    const { style, lines } = sheet;
    const { first, last, derivation } = sheet.slice;
    const kept =
      derivation.equational && !style.full && !style.detail
        ? picture.calls.outerSteps(sheet.slice.kept.length > FEW_STEPS)
        : sheet.slice.kept;
    const ends = sheet.shown(kept, derivation.equational ? ENDS.equations : ENDS.rules);
    const drawn = ends.map((state) => picture.step(state));
    const table = new StepTable(picture, drawn, sheet.gutter, style);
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
      sheet.statements.add(step.step.statement);
      const before = shown[i - 1] ?? first;
      if (!sheet.skipped(kept, shown, i)) sheet.decisions(before, state - 1);
      const marked = ending?.kind === 'loop' && ending.to === before && (i === 0 || style.full);
      if (ending?.kind === 'loop' && ending.to >= before && ending.to < state && !marked)
        sheet.note(`↻ the loop starts here, in state ${ending.to}`);
      for (const line of table.lines(step)) lines.push(line);
      this.calls(step, table.margin + 2, share);
      this.detail.inside(state);
      if (style.full && state < last) sheet.state(state, shown[i + 1], false);
    });
    sheet.decisions(shown.at(-1) ?? first, last);
    sheet.capped ||= table.capped;
    sheet.hasCalls ||= derivation.equational && kept.length > FEW_STEPS;
    if (ending?.kind === 'loop' && ending.to >= (shown.at(-1) ?? Infinity) && ending.to < last)
      sheet.note(`↻ the loop starts here, in state ${ending.to}`);
    this.last();
  }

  callTree(): void {
    const { sheet, picture } = this;
    const { style, lines } = sheet;
    const tree = this.treeOf();
    const roots = picture.calls.within(sheet.slice.derivation.written, 0);
    if (roots.length > 0) lines.push('');
    for (const line of tree.lines(roots, sheet.gutter + 2, style.full ? Infinity : CALLS))
      lines.push(line);
    sheet.capped ||= tree.capped;
    this.last();
  }

  /** A step's calls stand below its changes, or further left if that saves lines. Unasked, `share` of them may. */
  private calls({ step, calls, changes }: PicturedStep, margin: number, share: number): void {
    const { sheet } = this;
    const { style } = sheet;
    if (calls.length === 0 || (!style.calls && (style.detail || changes.length === 0))) return;
    const tree = this.treeOf();
    const most = !style.calls ? share : style.full ? Infinity : CALLS_OF_A_STEP;
    const tried = style.calls || calls.length <= share ? [margin, sheet.gutter + 6] : [];
    const [lines] = tried
      .map((at) => tree.lines(calls, at, most, step))
      .sort((a, b) => a.length - b.length);
    const fits = style.calls || lines?.length <= LINES_OF_A_CALL * share;
    if (style.calls) sheet.capped ||= tree.capped;
    else sheet.hasCalls ||= tree.capped || !fits;
    if (!fits) return;
    for (const line of lines) sheet.lines.push(line);
    for (const statement of tree.shown) sheet.statements.add(statement);
  }

  /** Asked for, a tree has real results: the first wrong one may be in a part that the slice does not need. */
  private treeOf(): CallTree {
    const { sheet, picture } = this;
    const { calls, full } = sheet.style;
    if (calls) this.whole ??= new Picture(picture.slice, full ? WHOLE_IN_FULL : WHOLE_IN_A_CALL);
    return new CallTree(this.whole ?? picture, sheet.style);
  }

  private last(): void {
    const { sheet } = this;
    const { first, last, kept } = sheet.slice;
    if (last === first) return;
    if (kept.length === 0) sheet.note('no step has a part in it');
    sheet.lines.push('');
    sheet.state(last, undefined);
  }
}
