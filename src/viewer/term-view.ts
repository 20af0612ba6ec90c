import { layOut, type Paint } from '../report/layout.js';
import type { Operator, Tree } from '../term/types.js';
import { html } from './dom.js';
import type { Glyph } from './spots.js';

/** A glyph as it was drawn. Its subterm reaches from the token `first` to the token `last`. */
export interface Drawn {
  readonly glyph: Glyph;
  readonly parent: Drawn | undefined;
  readonly classes: string;
  /** True in a subterm that is observed. */
  readonly marked: boolean;
  /** The tokens of the symbol itself. */
  readonly own: HTMLElement[];
  first: HTMLElement | undefined;
  last: HTMLElement | undefined;
}

export interface TermStyle {
  /** In characters. */
  readonly width: number;
  readonly hole: (hole: Operator) => string;
  readonly classesOf: (glyph: Glyph) => string;
  readonly markOf: (glyph: Glyph) => 'subterm' | 'symbol' | undefined;
}

const TOKEN = '\0';
const drawnAs = new WeakMap<EventTarget, Drawn>();

export const drawnAt = (target: EventTarget | null): Drawn | undefined =>
  target ? drawnAs.get(target) : undefined;

/**
 * Draws a term with the line breaks of the text report, and gives its symbols in reading order. The
 * elements are all siblings, since a browser cannot nest them as deep as a term can be.
 */
export function drawTerm(parent: HTMLElement, root: Glyph, style: TermStyle): Drawn[] {
  const painted = new Map<Paint | undefined, Drawn>();
  const tokens: { element: HTMLElement; marked: boolean }[] = [];
  const order: Drawn[] = [];
  const entered: Drawn[] = [];
  const paint = (tree: Tree, inherited: Paint | undefined): { own?: Paint; below?: Paint } => {
    // The printer makes trees of its own, for half a list or the rest of a tower.
    if (!('spot' in tree)) return { own: inherited, below: inherited };
    const glyph = tree as Glyph;
    const [above, mark] = [painted.get(inherited), style.markOf(glyph)];
    const drawn: Drawn = {
      glyph,
      parent: above,
      classes: style.classesOf(glyph),
      marked: mark === 'subterm' || (above?.marked ?? false),
      own: [],
      first: undefined,
      last: undefined,
    };
    const own: Paint = (text) => {
      const element = html('span', drawn.classes, text);
      if (drawn.own.push(element) === 1) order.push(drawn);
      for (let at: Drawn | undefined = drawn; at && !at.first; at = at.parent) at.first = element;
      drawn.last = element;
      drawnAs.set(element, drawn);
      indices.set(element, tokens.push({ element, marked: drawn.marked || mark === 'symbol' }));
      return TOKEN;
    };
    painted.set(own, drawn);
    entered.push(drawn);
    return { own, below: own };
  };
  const indices = new Map<HTMLElement | undefined, number>([[undefined, 0]]);
  const gaps = layOut(root, { width: style.width, variable: style.hole, paint })
    .join('\n')
    .split(TOKEN);
  for (const { parent: above, last } of entered.reverse()) {
    if (above && (indices.get(last) as number) > (indices.get(above.last) as number))
      above.last = last;
  }
  let mark: HTMLElement | undefined;
  tokens.forEach(({ element, marked }, i) => {
    if (!marked || gaps[i].includes('\n')) mark = undefined;
    if (gaps[i]) (mark ?? parent).append(gaps[i]);
    if (marked) mark ??= parent.appendChild(html('mark'));
    (mark ?? parent).append(element);
  });
  return order;
}

/** Tints the subterm that a click would observe, in the browsers that can. */
export function tint(drawn: Drawn | undefined): void {
  if (!('highlights' in CSS)) return;
  const highlights = CSS.highlights as unknown as Map<string, Highlight>;
  if (!drawn?.first || !drawn.last) return void highlights.delete('subterm');
  const range = new Range();
  range.setStartBefore(drawn.first);
  range.setEndAfter(drawn.last);
  highlights.set('subterm', new Highlight(range));
}
