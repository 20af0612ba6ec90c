import { isEllipsis } from '../report/abridge.js';
import { clipped } from '../report/words.js';
import { positionText, type Position } from '../slice/criteria.js';
import { isLeaf } from '../term/numerals.js';
import { sortOfVariable } from '../term/types.js';
import type { Controls } from './controls.js';
import type { Cut } from './cut.js';
import { html } from './dom.js';
import { firstStateOf, rowIndexOf, rowsOf, type Row } from './rows.js';
import type { Display } from './settings.js';
import { isVague, pathOf, type Spot } from './spots.js';
import { gapRow, stateRow, type Scene } from './state-row.js';
import { drawnAt, tint, type Drawn } from './term-view.js';
import { VirtualList } from './virtual-list.js';
import { brief } from './words.js';

type Modifiers = Pick<MouseEvent, 'shiftKey' | 'ctrlKey' | 'metaKey' | 'altKey'>;

const positionOf = (spot: Spot, alone: boolean): Position => ({
  path: pathOf(spot),
  whole: !alone && !isLeaf(spot),
});

/** The states and steps, in which a symbol is picked with the mouse or the keyboard. */
export class TracePane {
  readonly element: HTMLElement;
  private readonly list = new VirtualList((index) => this.draw(index));
  private readonly symbols = new WeakMap<Element, Drawn[]>();
  private readonly limits = new Map<number, number>();
  private scene!: Scene;
  private rows: readonly Row[] = [];
  private current = 0;
  /** The symbol that the keyboard is on, in the current state. */
  private cursor: Drawn | undefined;
  /** The symbol that was just clicked, which must stay where it is on the screen. */
  private anchor:
    { readonly state: number; readonly path: string; readonly token: Element } | undefined;

  constructor(private readonly controls: Controls) {
    const element = (this.element = this.list.element);
    element.tabIndex = 0;
    element.classList.add('trace');
    const stateAt = ({ target }: Event): number =>
      Number((target as Element).closest<HTMLElement>('[data-state]')?.dataset.state);
    element.addEventListener('click', (event) => {
      const [state, drawn] = [stateAt(event), drawnAt(event.target)];
      // Dragging over a term selects its text.
      if (Number.isNaN(state) || getSelection()?.isCollapsed === false) return;
      if (drawn) this.choose(state, drawn, event);
      else if (!(event.target as Element).closest('button')) controls.visit(state, false);
    });
    element.addEventListener('mousedown', (event) => {
      if (event.shiftKey && drawnAt(event.target)) event.preventDefault();
    });
    element.addEventListener('mouseover', (event) =>
      this.describe(stateAt(event), drawnAt(event.target)),
    );
    element.addEventListener('mouseleave', () => this.describe(this.current, this.cursor));
    new ResizeObserver(() => {
      if (element.clientWidth > 0 && this.columns() !== this.scene?.width) controls.show({});
    }).observe(element);
  }

  /** Draws the trace again, and keeps the current state where it is on the screen. */
  update(cut: Cut, display: Display): void {
    const { list, controls, limits, element } = this;
    const focused = element.contains(document.activeElement);
    const key = (document.activeElement as HTMLElement | null)?.dataset.key;
    const path = this.cursor?.glyph.spot && pathOf(this.cursor.glyph.spot).join();
    const token = this.anchor?.token;
    const top = token?.isConnected ? token.getBoundingClientRect().top : undefined;
    let [state, offset] = [display.state, 0];
    if (this.rows.length > 0 && element.clientHeight > 0) {
      const index = rowIndexOf(this.rows, display.state);
      const anchor = list.offsetOf(index) === undefined ? list.top : index;
      offset = list.offsetOf(anchor) ?? 0;
      if (anchor !== index) state = firstStateOf(this.rows[anchor]);
    }
    this.scene = { cut, display, controls, limits, width: this.columns() };
    this.rows = rowsOf(cut, display);
    this.current = display.state;
    const index = rowIndexOf(this.rows, state);
    // A state that was scrolled through may now be too short to reach the viewport.
    list.reset(this.rows.length, index, offset);
    if (list.offsetOf(index) === undefined) list.reveal(index);
    this.holdAnchor(top);
    const symbols = path === undefined ? [] : this.currentSymbols();
    this.point(symbols.find(({ glyph }) => glyph.spot && pathOf(glyph.spot).join() === path));
    if (!focused) return;
    const controlsHere = [...element.querySelectorAll<HTMLElement>('[data-key]')];
    (controlsHere.find(({ dataset }) => dataset.key === key) ?? element).focus({
      preventScroll: true,
    });
  }

  /** Makes a state the current one. */
  visit(state: number, scroll: boolean): void {
    this.point(undefined);
    this.element.querySelector('.current')?.classList.remove('current');
    this.current = state;
    const index = rowIndexOf(this.rows, state);
    if (scroll) this.list.reveal(index);
    this.list.rowAt(index)?.classList.add('current');
  }

  /** The drawn term of the current state. */
  get currentTerm(): Element | null | undefined {
    return this.list.rowAt(rowIndexOf(this.rows, this.current))?.querySelector('.term');
  }

  /** The state of the row that lies `by` rows from the current one. */
  neighbour(by: number): number {
    const { rows } = this;
    let index = rowIndexOf(rows, this.current) + by;
    const row = rows[index];
    if (row?.kind === 'gap' && row.listed) index += by;
    return rows[index] ? firstStateOf(rows[index]) : this.current;
  }

  /** Opens or closes what the current row holds. */
  open(): void {
    const row = this.rows[rowIndexOf(this.rows, this.current)];
    if (row.kind === 'gap') this.controls.toggle('listed', row.from);
    else this.controls.toggle('open', row.state);
  }

  /** Moves the keyboard's cursor to the next symbol, or past the subterm that it is on. */
  advance(by: 1 | -1, skip: boolean): void {
    this.list.reveal(rowIndexOf(this.rows, this.current));
    const symbols = this.currentSymbols();
    const { cursor } = this;
    let index = cursor ? symbols.indexOf(cursor) + by : by > 0 ? 0 : symbols.length - 1;
    const within = (drawn: Drawn | undefined): boolean => {
      while (drawn && drawn !== cursor) drawn = drawn.parent;
      return drawn !== undefined;
    };
    while (skip && within(symbols[index])) index += by;
    this.point(symbols[index] ?? cursor);
    this.cursor?.own[0].scrollIntoView({ block: 'nearest' });
  }

  /** Does to the symbol under the keyboard's cursor what a click would. */
  press(modifiers: Modifiers): void {
    if (this.cursor) this.choose(this.current, this.cursor, modifiers);
    else this.open();
  }

  point(drawn: Drawn | undefined): void {
    for (const token of this.cursor?.own ?? []) token.classList.remove('cursor');
    for (const token of drawn?.own ?? []) token.classList.add('cursor');
    this.describe(this.current, (this.cursor = drawn));
  }

  private currentSymbols(): Drawn[] {
    const row = this.list.rowAt(rowIndexOf(this.rows, this.current));
    return (row && this.symbols.get(row)) ?? [];
  }

  private holdAnchor(top: number | undefined): void {
    const { anchor, list } = this;
    this.anchor = undefined;
    if (top === undefined || anchor?.state !== this.current) return;
    const symbols = this.currentSymbols();
    const drawn = symbols.find(
      ({ glyph: { spot } }) => spot && pathOf(spot).join() === anchor.path,
    );
    if (drawn) list.shift(drawn.own[0].getBoundingClientRect().top - top);
  }

  private choose(state: number, drawn: Drawn, keys: Modifiers): void {
    const { glyph } = drawn;
    const { spot } = glyph;
    this.anchor = spot && { state, path: pathOf(spot).join(), token: drawn.own[0] };
    if (!spot || isVague(glyph, spot)) {
      if (!this.scene.display.whole.includes(state)) this.controls.toggle('whole', state);
      return;
    }
    const adding = keys.shiftKey || keys.ctrlKey || keys.metaKey;
    for (const token of adding ? [] : this.element.querySelectorAll('.pressed'))
      token.classList.remove('pressed');
    for (const token of drawn.own) token.classList.add('pressed');
    this.controls.pick(state, positionOf(spot, keys.altKey), adding);
  }

  private describe(state: number, drawn: Drawn | undefined): void {
    tint(drawn);
    if (!drawn) return this.controls.hint(undefined);
    const { glyph } = drawn;
    const { op, spot } = glyph;
    const place = spot && clipped(`${state}:${positionText(positionOf(spot, false))}`, 60);
    if (isEllipsis(glyph))
      return this.controls.hint('Left out here. Click to see the state in full.');
    if (!spot) return this.controls.hint('The rest of a list. Click to see the state in full.');
    const text = brief(spot, 30);
    const sort = this.scene.cut.full.graph.sorts.of(spot.term).name;
    this.controls.hint(
      isVague(glyph, spot)
        ? `${place}   any ${sortOfVariable(op).name}; in this run, ${text}`
        : `${place}   ${sort}   ${text}`,
    );
  }

  private draw(index: number): HTMLElement {
    const row = this.rows[index];
    const { element, symbols } =
      row.kind === 'gap'
        ? { element: gapRow(this.scene, row), symbols: [] }
        : stateRow(this.scene, row);
    this.symbols.set(element, symbols);
    element.classList.toggle('current', index === rowIndexOf(this.rows, this.current));
    return element;
  }

  /** How many characters fit on a line of a term. */
  private columns(): number {
    const sample = html('span', {}, '0'.repeat(100));
    const term = html('div', 'term', sample);
    const row = this.element.appendChild(html('div', 'row state ruler', term));
    const columns = (100 * term.clientWidth) / sample.getBoundingClientRect().width;
    row.remove();
    return Math.max(30, Math.floor(columns || 100) - 2);
  }
}
