import { print } from '../term/print.js';
import { printFragment } from '../term/print-statement.js';
import { isOpen } from '../term/syntax.js';
import { isVariable, type Tree } from '../term/types.js';
import type { Step } from '../trace/node.js';
import { ELLIPSIS } from './abridge.js';
import { placeOf, stepName } from './findings.js';
import { layOut, visibleLength, type Paint } from './layout.js';
import { paintChange, type Palette } from './paint.js';
import type { Guard } from './picture/instances.js';
import type { Picture, PicturedStep } from './picture/picture.js';
import { plainHole } from './picture/real-values.js';
import { counted } from './words.js';
import { wrapped } from './wrap.js';

export interface StepStyle {
  readonly width: number;
  readonly palette: Palette;
  /** Leave nothing out, however long. */
  readonly full: boolean;
}

/** The widest that the columns of labels and of objects grow; a longer entry has a line of its own. */
const [LABEL, OBJECT] = [28, 16];
/** With less room than this beside the columns, changes go below them. */
const LEAST_ROOM = 48;
const DEFINITION = 60;
const [MOST_CHANGES, MOST_INNER_RULES] = [12, 4];
/** How many steps are laid out both ways, to see which is shorter. */
const SAMPLE = 100;
const [GAP, BETWEEN] = ['  ', '   '];

export const plain = (tree: Tree): string => print(tree, { variable: plainHole });

/** `if 30 >= 5 /\ 25 := 30 - 5`, in pieces between which a line may break. */
export function guardWords(guards: readonly Guard[]): string[] {
  return guards.flatMap(({ fragment, holds, compared }, i) => {
    const text = printFragment(fragment, { variable: plainHole });
    const open = fragment.kind === 'equality' && isOpen(fragment.left);
    const test = holds ? text : open ? `not (${text})` : `not ${text}`;
    const values = compared && plain(compared) !== text ? `, that is ${plain(compared)}` : '';
    return `${i === 0 ? 'if' : '/\\'} ${test}${values}`;
  });
}

/** `by le (imp.maude:28)`, which says more of a rewrite condition than its terms do. */
function innerRuleWords(steps: readonly Step[]): string[] {
  const names = steps.slice(0, MOST_INNER_RULES).map((step) => {
    const label = step.statement?.label;
    return label === undefined ? placeText(step) : `${label} (${placeText(step)})`;
  });
  if (steps.length > names.length) names.push(ELLIPSIS);
  return names.map((name, i) => (i === 0 ? 'by ' : '') + name + (i < names.length - 1 ? ',' : ''));
}

/** Lines that pieces are added to: beside the last piece where there is room, and else below it. */
export class Flow {
  readonly rows: string[] = [];
  /** True if the next piece must start a line, or follows a heading on its line. */
  private next: 'below' | 'beside' | 'either' = 'below';

  constructor(
    private readonly indent: number,
    private readonly width: number,
  ) {}

  /** Starts a line with something in the margin. */
  head(text: string): void {
    this.rows.push(text);
    this.next = 'beside';
  }

  add(lines: readonly string[]): void {
    const { rows, next } = this;
    const length =
      visibleLength(rows.at(-1) ?? '') + BETWEEN.length + visibleLength(lines[0] ?? '');
    const fits = next === 'either' && lines.length === 1 && length <= this.width;
    const joins = lines.length > 0 && (fits || next === 'beside');
    if (joins) rows[rows.length - 1] += (fits ? BETWEEN : '') + lines[0];
    for (const line of lines.slice(joins ? 1 : 0)) rows.push(' '.repeat(this.indent) + line);
    if (lines.length > 0) this.next = lines.length > 1 ? 'below' : 'either';
  }
}

/** The kept steps of a picture as a table: number, label, place, object, changes and guards. */
export class StepTable {
  /** True if some change was left out. */
  capped = false;
  /** The column in which what a step did starts: beside its label, or below it if that saves lines. */
  readonly margin: number;
  private readonly widths: { label: number; place: number; object: number };

  /** `steps` are those that will be asked for. */
  constructor(
    private readonly picture: Picture,
    steps: readonly PicturedStep[],
    private readonly gutter: number,
    private readonly style: StepStyle,
  ) {
    const widest = (texts: string[], most: number): number =>
      texts.reduce((width, { length }) => (length > most ? width : Math.max(width, length)), 0);
    const objects = steps.flatMap(({ changes }) => changes.map(({ object }) => object ?? ''));
    const label = widest(
      steps.map((step) => this.labelOf(step)),
      LABEL,
    );
    const place = widest(
      steps.map(({ step }) => placeText(step)),
      Infinity,
    );
    this.widths = { label, place, object: widest(objects, OBJECT) };
    const beside = [gutter, label, place].reduce((sum, n) => sum + (n && n + GAP.length), 0);
    const below = gutter + 2 * GAP.length;
    const height = (margin: number): number =>
      steps.slice(0, SAMPLE).reduce((sum, step) => sum + this.lines(step, margin).length, 0);
    const cramped = style.width - beside - this.widths.object < LEAST_ROOM;
    this.margin = cramped || height(below) < height(beside) ? below : beside;
  }

  lines(step: PicturedStep, margin = this.margin): string[] {
    const { widths, gutter } = this;
    const { palette, width } = this.style;
    const head =
      palette.strong(String(step.state || '').padStart(gutter)) +
      GAP +
      cell(this.labelOf(step), widths.label, palette.label) +
      cell(placeText(step.step), widths.place, palette.faint);
    const rows = this.rows(step, width - margin);
    const beside = visibleLength(head) <= margin;
    const below = rows.slice(beside ? 1 : 0).map((row) => ' '.repeat(margin) + row);
    return [beside ? head + rows[0] : head.trimEnd(), ...below];
  }

  private rows({ step, changes, guards, result, by }: PicturedStep, width: number): string[] {
    const { palette, full } = this.style;
    const indent = this.widths.object && this.widths.object + GAP.length;
    const room = Math.max(20, width - indent);
    const flow = new Flow(indent, indent + room);
    const shown = full ? changes : changes.slice(0, MOST_CHANGES);
    const options = { variable: plainHole, paint: paintChange(palette) };
    shown.forEach(({ kind, object, view }, i) => {
      if (object !== undefined && object !== shown[i - 1]?.object) {
        if (object.length > OBJECT) flow.rows.push(palette.strong(object));
        flow.head(cell(object.length > OBJECT ? '' : object, this.widths.object, palette.strong));
      }
      const prefix = kind === 'read' ? 'with ' : '';
      const [first, ...rest] = layOut(view, { ...options, width: room - prefix.length });
      flow.add([(prefix && palette.faint(prefix)) + first, ...rest]);
    });
    const more = changes.length - shown.length;
    this.capped ||= more > 0;
    if (more > 0) flow.add([palette.faint(`${ELLIPSIS} ${counted(more, 'more change')}`)]);
    if (changes.every(({ kind }) => kind === 'read'))
      flow.add([
        palette.faint(this.picture.values.originsOnly ? 'passes the data on' : 'no change'),
      ]);
    // A `:=` that is long, or whose value is, is a call rather than a test, and the changes show what came of it.
    const tests = guards.filter((guard) => {
      if (guard.fragment.kind === 'rewrite') return full || by.length === 0;
      if (full || guard.fragment.kind !== 'match') return true;
      const named = step.kind === 'rule' && isVariable(guard.fragment.pattern);
      return !named && guardWords([guard])[0].length <= DEFINITION;
    });
    if (result) flow.add([`= ${plain(result)}`]);
    flow.add(flowed(innerRuleWords(by), room).map(palette.guard));
    flow.add(flowed(guardWords(tests), room).map(palette.guard));
    if (step.statement?.owise && step.statement.source) flow.add([palette.guard('otherwise')]);
    return flow.rows;
  }

  /** A step with a place needs no other name than its label, and the strategy that took it. */
  private labelOf({ state, step }: PicturedStep): string {
    const { derivation } = this.picture.values;
    if (derivation.equational || state === 0) return step.statement?.label ?? '';
    const label = step.statement?.label ?? (step.statement?.source ? '' : stepName(step));
    const call = derivation.callOf(state);
    return call === undefined ? label : `${label} in ${call}`.trimStart();
  }
}

const cell = (text: string, width: number, paint: Paint): string =>
  width + text.length === 0
    ? ''
    : (text && paint(text)) + ' '.repeat(Math.max(0, width - text.length)) + GAP;

/** Where a step's statement is written, or else where its result comes from. */
export function placeText(step: Step): string {
  const { statement, kind } = step;
  if (statement) return placeOf(step) ?? 'library';
  return kind === 'memo' ? 'remembered' : kind === 'rule' ? 'built-in' : kind;
}

/** Fills lines with the pieces. One that is longer than a line has lines of its own. */
export function flowed(pieces: readonly string[], width: number): string[] {
  const lines: string[] = [];
  let open = false;
  for (const piece of pieces) {
    const last = lines.length - 1;
    const indent = last < 0 || piece.startsWith('/\\') ? '' : '  ';
    const fits: boolean = open && lines[last].length + 1 + piece.length <= width;
    const own: string[] = fits ? [] : wrapped(piece, width - indent.length, width - 2);
    if (fits) lines[last] += ` ${piece}`;
    lines.push(...own.map((line, i) => (i === 0 ? indent : '  ') + line));
    open = own.length <= 1;
  }
  return lines;
}
