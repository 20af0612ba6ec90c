import { html } from './dom.js';
import { painted } from './pace.js';

/** Browsers cannot scroll much further than this. */
const TALLEST = 12_000_000;
const MARGIN = 600;

/**
 * A list that has elements only for the rows near the viewport. The others are two spacers, whose
 * heights are guesses. A row that comes or goes at the top trades its real height with the spacer,
 * so what is on the screen never jumps.
 */
export class VirtualList {
  readonly element: HTMLElement;
  private readonly above = html('div');
  private readonly rows = html('div');
  private readonly below = html('div');
  private count = 0;
  private first = 0;
  private skipped = 0;
  private guess = 80;
  /** How far beyond the viewport rows are added. */
  private margin = MARGIN;

  constructor(private readonly draw: (index: number) => HTMLElement) {
    this.element = html('div', 'scroller', this.above, this.rows, this.below);
    this.element.addEventListener('scroll', () => this.fill(), { passive: true });
    new ResizeObserver(() => this.fill()).observe(this.element);
  }

  private get end(): number {
    return this.first + this.rows.childElementCount;
  }

  private get step(): number {
    return Math.min(this.guess, TALLEST / this.count);
  }

  rowAt(index: number): HTMLElement | undefined {
    return this.rows.children[index - this.first] as HTMLElement | undefined;
  }

  /** How far below the top of the viewport a row starts, if any of it is in view. */
  offsetOf(index: number): number | undefined {
    const row = this.rowAt(index);
    const offset = row && row.offsetTop - this.element.scrollTop;
    return offset !== undefined && offset < this.element.clientHeight && -offset < row!.offsetHeight
      ? offset
      : undefined;
  }

  /** The first row in view. */
  get top(): number {
    let index = this.first;
    while (index < this.end - 1 && this.offsetOf(index) === undefined) index++;
    return index;
  }

  /** Draws everything anew, with the row `index` at `offset` below the top of the viewport. */
  reset(count: number, index: number, offset: number): void {
    this.count = count;
    this.rows.style.padding = '';
    this.place(index, index * this.step + (index > 0 ? Math.max(0, offset) : 0));
    this.below.style.height = `${(count - index) * this.step + this.element.clientHeight}px`;
    this.element.scrollTop = this.skipped - offset;
    // What is in view is painted first.
    [this.margin, this.element.ariaBusy] = [0, 'true'];
    this.extend();
    void painted().then(() => this.addMargins());
  }

  /** Moves the rows up by a distance, or down, with blank room where there is nothing to scroll to. */
  shift(distance: number): void {
    const { element, rows } = this;
    const wanted = element.scrollTop + distance;
    const short = wanted + element.clientHeight - this.skipped - rows.offsetHeight;
    if (wanted < 0) rows.style.paddingTop = `${-wanted}px`;
    else if (short > 0 && this.end === this.count)
      rows.style.paddingBottom = `${Math.ceil(short)}px`;
    element.scrollTop = wanted;
    this.fill();
  }

  /** Scrolls no further than it takes to have the row in view. */
  reveal(index: number): void {
    if (!this.rowAt(index)) this.addMargins();
    const row = this.rowAt(index);
    if (!row) return this.reset(this.count, index, this.element.clientHeight / 4);
    const { scrollTop, clientHeight } = this.element;
    const least = row.offsetTop + Math.min(row.offsetHeight, clientHeight) - clientHeight;
    this.element.scrollTop = Math.min(Math.max(scrollTop, least), row.offsetTop);
    this.fill();
  }

  private addMargins(): void {
    [this.margin, this.element.ariaBusy] = [MARGIN, null];
    this.fill();
  }

  private place(index: number, skipped: number): void {
    this.first = index;
    this.skip(skipped);
    this.rows.replaceChildren(this.draw(index));
  }

  private skip(height: number): void {
    this.above.style.height = `${Math.max(0, (this.skipped = height))}px`;
  }

  private fill(): void {
    const { element, rows, count } = this;
    const { scrollTop, clientHeight, scrollHeight } = element;
    if (count === 0 || clientHeight === 0) return;
    const far =
      scrollTop > this.skipped + rows.offsetHeight + MARGIN ||
      scrollTop + clientHeight < this.skipped - MARGIN;
    const atEnd = scrollTop + clientHeight >= scrollHeight - 1;
    if (far) {
      const index = Math.min(count - 1, Math.floor((count * scrollTop) / scrollHeight));
      this.place(atEnd ? count - 1 : index, scrollTop);
    }
    this.extend();
    if (far && atEnd) element.scrollTop = element.scrollHeight;
  }

  private extend(): void {
    const { element, rows, count } = this;
    const { clientHeight } = element;
    if (clientHeight === 0) return;
    const heightOf = (row: Element): number => row.getBoundingClientRect().height;
    let top = element.scrollTop;
    let height = heightOf(rows);
    while (this.end < count && this.skipped + height < top + clientHeight + this.margin)
      height += heightOf(rows.appendChild(this.draw(this.end)));
    // At the end of the list, the viewport is filled from above.
    if (this.end === count) top = Math.min(top, this.skipped + height - clientHeight);
    let skipped = this.skipped;
    while (this.first > 0 && skipped > top - this.margin) {
      rows.prepend(this.draw(--this.first));
      const added = heightOf(rows.children[0]);
      skipped -= added;
      height += added;
    }
    while (rows.childElementCount > 1) {
      const [head, tail] = [rows.firstElementChild, rows.lastElementChild] as Element[];
      const [upper, lower] = [heightOf(head), heightOf(tail)];
      if (skipped + upper < top - 2 * MARGIN) {
        head.remove();
        this.first++;
        skipped += upper;
        height -= upper;
      } else if (skipped + height - lower > top + clientHeight + 2 * MARGIN) {
        tail.remove();
        height -= lower;
      } else break;
    }
    if (this.first === 0) this.guess = Math.max(20, height / rows.childElementCount);
    // When the guess proves too far off, the spacer and the scroll position move together.
    const due = this.first * this.step;
    const shift = skipped < due / 2 || skipped > due * 2 ? due - skipped : 0;
    this.skip(skipped + shift);
    this.below.style.height = `${(count - this.end) * this.step}px`;
    if (Math.abs(element.scrollTop - top - shift) >= 1) element.scrollTop = top + shift;
  }
}
