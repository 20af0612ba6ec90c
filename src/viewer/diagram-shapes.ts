import { stepName } from '../report/findings.js';
import { messageOf, type Arrow, type Diagram, type Point } from '../report/picture/diagram.js';
import { plain } from '../report/text-steps.js';
import { clipped } from '../report/words.js';
import type { Cut } from './cut.js';
import { svg } from './dom.js';

/** In pixels. A step has a row, and each lane a column. */
const ROW = 56;
const [BOX, CHARACTER, LABEL_CHARACTER, STUB] = [24, 7.3, 6.95, 34];

/** Where the parts of a diagram lie, when a column is `width` wide. */
export class DiagramShapes {
  private readonly rows: ReadonlyMap<number, number>;
  /** Where each row starts, and then where the last ends. */
  private readonly tops: Float64Array;
  width = 0;

  constructor(
    private readonly cut: Cut,
    readonly diagram: Diagram,
    readonly columns: readonly number[],
  ) {
    this.rows = new Map(diagram.steps.map(({ state }, row) => [state, row]));
    this.tops = Float64Array.from({ length: diagram.steps.length + 1 }, (_, row) => row * ROW);
  }

  get height(): number {
    return this.topOf(this.diagram.steps.length) + ROW / 4;
  }

  topOf(row: number): number {
    return this.tops[row];
  }

  rowAt(y: number): number {
    return Math.max(
      0,
      this.tops.findLastIndex((top) => top <= y),
    );
  }

  /** Gives the rows from `first` on the heights that their changes turned out to need. */
  resize(first: number, heights: readonly number[]): void {
    const { tops } = this;
    const end = first + heights.length;
    const before = tops[end];
    heights.forEach((height, i) => (tops[first + i + 1] = tops[first + i] + height));
    const growth = tops[end] - before;
    for (let row = end + 1; growth !== 0 && row < tops.length; row++) tops[row] += growth;
  }

  x(lane: number): number {
    return (this.columns[lane] + 0.5) * this.width;
  }

  /** The middle of a step's box. */
  y(state: number): number {
    const row = this.rows.get(state) ?? 0;
    return (this.topOf(row) + this.topOf(row + 1)) / 2;
  }

  /** The shapes of a step, around its middle. A dotted line joins the others who took part. */
  box({ state, lanes: [lane, ...others] }: Diagram['steps'][number]): SVGElement[] {
    const half = this.halfBox(state);
    return [
      ...others.flatMap((other) => {
        const dx = this.x(other) - this.x(lane);
        return [svg('path', { class: 'joint', d: `M0 0H${dx}` }), svg('circle', { cx: dx, r: 4 })];
      }),
      svg('rect', { x: -half, y: -BOX / 2, width: 2 * half, height: BOX, rx: 6 }),
      svg('text', {}, svg('tspan', {}, `${state} `), this.nameOf(state)),
    ];
  }

  /** `rank` tells apart the messages of one step, whose names would cover each other. */
  arrow(arrow: Arrow, rank: number): Record<'path' | 'label', SVGElement> {
    const { from, to } = arrow;
    const text = plain(messageOf(this.cut.picture, arrow));
    const { d, room, ...place } =
      from && to && from.lane !== to.lane
        ? this.across(from, to, rank)
        : this.beside(from, to, rank);
    const ends = { 'data-from': from?.state, 'data-to': to?.state };
    const shown = clipped(text, Math.max(4, Math.floor(room / LABEL_CHARACTER)));
    return {
      path: svg('path', { d, class: 'sent', 'marker-end': 'url(#sent)', ...ends }),
      label: svg('text', place, shown, svg('title', {}, text)),
    };
  }

  /** From the lower corner of its maker to the upper corner of its user, with its name along it. */
  private across(from: Point, to: Point, rank: number): Route {
    const side = Math.sign(this.x(to.lane) - this.x(from.lane));
    const [x1, y1] = [this.x(from.lane) + side * this.halfBox(from.state), this.y(from.state) + 8];
    const [x2, y2] = [this.x(to.lane) - side * this.halfBox(to.state), this.y(to.state) - 8];
    const length = Math.hypot(x2 - x1, y2 - y1);
    // The name stays near the maker, clear of the boxes in the next lane.
    const room = Math.min(length, 1.25 * this.width - 2 * this.halfBox(from.state) + 40) - 10;
    const share = (room / 2 + 4) / length;
    const [x, y] = [x1 + (x2 - x1) * share, y1 + (y2 - y1) * share];
    const degrees = (Math.atan((y2 - y1) / (x2 - x1)) * 180) / Math.PI;
    const transform = `translate(${x} ${y}) rotate(${degrees}) translate(0 ${rank % 2 ? 10 : -9})`;
    return { d: `M${x1} ${y1}L${x2} ${y2}`, room, class: 'message', transform };
  }

  /** A message that was there at the start, is there at the end, or stays in its lane. */
  private beside(from: Point | undefined, to: Point | undefined, rank: number): Route {
    const { state, lane } = from ?? (to as Point);
    const [x, y, half] = [this.x(lane), this.y(state), this.halfBox(state)];
    const label = (dx: number, dy: number): string => `translate(${x + dx} ${y + dy})`;
    if (!from) {
      const d = `M${x - half - STUB} ${y - 12 - 6 * rank}L${x - half} ${y - 4}`;
      const transform = label(-this.width / 2 + 4, -21 - 12 * rank);
      return { d, room: this.width, class: 'message beside', transform };
    }
    const track = x + half + 14 + 6 * rank;
    const end = to ? `V${this.y(to.state) - 6}H${x + this.halfBox(to.state)}` : `V${this.height}`;
    const transform = label(half + 20 + 6 * rank, 22 + 12 * rank);
    const d = `M${x + half} ${y + 6}H${track}${end}`;
    return { d, room: this.width / 2 - half + STUB, class: 'message beside', transform };
  }

  private nameOf(state: number): string {
    const most = Math.floor(this.width / CHARACTER / 1.7);
    return clipped(stepName(this.cut.full.steps[state - 1]), most);
  }

  private halfBox(state: number): number {
    return 9 + (CHARACTER * `${state} ${this.nameOf(state)}`.length) / 2;
  }
}

/** An arrow's path, and its name's room and attributes. */
type Route = { d: string; room: number; class: string; transform: string };
