import type { View } from '../slice/view.js';
import { print } from '../term/print.js';
import { printFragment } from '../term/print-statement.js';
import { isOpen } from '../term/syntax.js';
import type { Tree } from '../term/types.js';
import type { Step } from '../trace/node.js';
import { ELLIPSIS } from './abridge.js';
import { placeOf, stepName } from './findings.js';
import { filled, layOut, visibleLength } from './layout.js';
import { paintChange, type Palette } from './paint.js';
import type { Guard, Picture, PicturedStep } from './picture/picture.js';
import { plainHole } from './picture/real-values.js';
import { counted } from './words.js';

export interface StepStyle {
  readonly width: number;
  readonly palette: Palette;
  /** Leave nothing out, however long. */
  readonly full: boolean;
}

/** The widest that the columns of labels and of objects grow; a longer entry pushes its line along. */
const [LABEL, OBJECT] = [18, 14];
/** With less room than this beside the columns, changes go below them. */
const LEAST_ROOM = 48;
const DEFINITION = 48;
const MOST_CHANGES = 12;
const GAP = '  ';

export const plain = (tree: Tree): string => print(tree, { variable: plainHole });

/** `if 30 >= 5 /\ 25 := 30 - 5`, in pieces between which a line may break. */
export function guardWords(guards: readonly Guard[]): string[] {
  return guards.flatMap(({ fragment, holds }, i) => {
    const text = printFragment(fragment, { variable: plainHole });
    const open = fragment.kind === 'equality' && isOpen(fragment.left);
    return `${i === 0 ? 'if' : '/\\'} ${holds ? text : open ? `not (${text})` : `not ${text}`}`;
  });
}

/** The kept steps of a picture as a table: number, label, place, object, changes and guards. */
export class StepTable {
  /** True if some change was left out. */
  capped = false;
  private readonly steps: ReadonlyMap<number, PicturedStep>;
  private readonly widths: { label: number; place: number; object: number };

  /** `states` are those whose steps will be asked for. */
  constructor(
    private readonly picture: Picture,
    states: readonly number[],
    private readonly gutter: number,
    private readonly style: StepStyle,
  ) {
    const steps = states.map((state) => picture.step(state));
    const widest = (texts: string[], most: number): number =>
      texts.reduce((width, { length }) => (length > most ? width : Math.max(width, length)), 0);
    this.steps = new Map(steps.map((step) => [step.state, step]));
    this.widths = {
      label: widest(
        steps.map(({ step }) => this.labelOf(step)),
        LABEL,
      ),
      place: widest(
        steps.map(({ step }) => this.placeOf(step)),
        Infinity,
      ),
      object: widest(
        steps.flatMap(({ changes }) => changes.map(({ object }) => object ?? '')),
        OBJECT,
      ),
    };
  }

  at(state: number): PicturedStep {
    return this.steps.get(state) as PicturedStep;
  }

  /** The column in which the changes of a step start. */
  get margin(): number {
    const { label, place } = this.widths;
    const beside = [this.gutter, label, place].reduce((sum, n) => sum + (n && n + GAP.length), 0);
    return this.style.width - beside - this.widths.object < LEAST_ROOM ? this.gutter + 4 : beside;
  }

  lines(state: number): string[] {
    const { widths, gutter, margin } = this;
    const { palette, width, full } = this.style;
    const { step, changes, guards: all } = this.at(state);
    // A long `:=` is a call rather than a test, and the changes show what came of it.
    const guards = all.filter(
      (guard) =>
        full || guard.fragment.kind !== 'match' || guardWords([guard])[0].length <= DEFINITION,
    );
    const cell = (text: string, size: number, paint: (text: string) => string): string =>
      size + text.length === 0
        ? ''
        : (text && paint(text)) + ' '.repeat(Math.max(0, size - text.length)) + GAP;
    const head =
      palette.strong(String(state).padStart(gutter)) +
      GAP +
      cell(this.labelOf(step), widths.label, palette.label) +
      cell(this.placeOf(step), widths.place, palette.faint);
    const indent = widths.object && widths.object + GAP.length;
    const room = Math.max(20, width - margin - indent);
    const rows: string[] = [];
    const put = (pieces: readonly string[]): void => {
      const last = rows.at(-1) ?? '';
      const length = visibleLength(last);
      const gap = length > indent && !last.endsWith(GAP) ? `${GAP} ` : '';
      const fits = length + gap.length + visibleLength(pieces[0]) <= room + indent;
      const joins = rows.length > 0 && (gap === '' || (fits && pieces.length === 1 && !broken));
      if (joins) rows[rows.length - 1] += gap + pieces[0];
      for (const piece of pieces.slice(joins ? 1 : 0)) rows.push(' '.repeat(indent) + piece);
      broken = pieces.length > 1;
    };
    let broken = false;
    const shown = full ? changes : changes.slice(0, MOST_CHANGES);
    shown.forEach(({ kind, object, view }, i) => {
      if (object !== undefined && object !== shown[i - 1]?.object)
        rows.push(cell(object, widths.object, palette.strong));
      const [first, ...rest] = this.term(view, kind === 'read' ? room - 5 : room);
      put([kind === 'read' ? `${palette.faint('with')} ${first}` : first, ...rest]);
    });
    if (shown.length < changes.length) {
      this.capped = true;
      put([palette.faint(`${ELLIPSIS} ${counted(changes.length - shown.length, 'more change')}`)]);
    }
    if (changes.every(({ kind }) => kind === 'read')) put([palette.faint('no change')]);
    if (guards.length > 0) put(wrapped(guardWords(guards), room).map(palette.guard));
    if (step.statement?.owise) put([palette.guard('otherwise')]);
    const beside =
      visibleLength(head) <= margin + LABEL &&
      margin > gutter + 4 &&
      visibleLength(head + rows[0]) <= Math.max(width, margin + visibleLength(rows[0]));
    const below = rows.slice(beside ? 1 : 0).map((row) => ' '.repeat(margin) + row);
    return [beside ? head + rows[0] : head.trimEnd(), ...below];
  }

  private term(view: View, width: number): string[] {
    return layOut(view, { width, variable: plainHole, paint: paintChange(this.style.palette) });
  }

  /** In a reduction the redex says which function it is, so only a label adds anything. */
  private labelOf(step: Step): string {
    if (this.picture.values.derivation.equational) return step.statement?.label ?? '';
    return step.statement?.label ?? (step.statement?.source ? '' : stepName(step));
  }

  private placeOf(step: Step): string {
    return placeOf(step) ?? (step.kind === 'rule' ? '' : originOf(step));
  }
}

/** Where the result of a step without a place in the user's files comes from. */
export const originOf = ({ kind, statement }: Step): string =>
  statement ? 'library' : kind === 'memo' ? 'remembered' : kind === 'closed' ? kind : 'built-in';

/** Fills lines with the pieces, and breaks a piece that is longer than a line at its spaces. */
export function wrapped(pieces: readonly string[], width: number): string[] {
  const words = pieces.flatMap((piece) =>
    piece.length > width - 2 ? (piece.match(/(?:"(?:\\.|[^"\\])*"|\S)+/g) ?? []) : piece,
  );
  return filled(words, width - 2).map((line, i) =>
    i > 0 && !line.startsWith('/\\') ? `  ${line}` : line,
  );
}
