import { stepName } from '../report/findings.js';
import {
  diagramOf,
  messageOf,
  type Arrow,
  type Diagram,
  type Point,
} from '../report/picture/diagram.js';
import { plain } from '../report/text-steps.js';
import { clipped } from '../report/words.js';
import { changeText } from './changes.js';
import type { Controls } from './controls.js';
import type { Cut } from './cut.js';
import { arrowTip, html, refill, svg } from './dom.js';
import { stepButton } from './step-button.js';

const [ROW, BOX, TOP, SIDE, MARGIN] = [62, 22, 34, 60, 800];
const [NARROWEST, WIDEST, CHARACTER] = [190, 340, 7.3];

/** The kept steps as a sequence diagram. Only the part near the viewport is drawn. */
export class DiagramPane {
  readonly element = html('div', { class: 'scroller graph diagram', tabindex: 0 });
  private readonly canvas = svg('svg', { role: 'group', 'aria-label': 'Sequence diagram' });
  private readonly heads = html('div', 'heads');
  private drawing: { cut: Cut; diagram: Diagram; rows: ReadonlyMap<number, number> } | undefined;
  private width = NARROWEST;
  private drawnAt = 0;

  constructor(private readonly controls: Controls) {
    const { element } = this;
    element.addEventListener('scroll', () => {
      if (Math.abs(element.scrollTop - this.drawnAt) > MARGIN / 2) this.draw();
    });
    new ResizeObserver(() => this.draw()).observe(element);
  }

  update(cut: Cut): void {
    if (cut === this.drawing?.cut) return;
    const diagram = diagramOf(cut.picture);
    this.drawing = {
      cut,
      diagram,
      rows: new Map(diagram.steps.map(({ state }, row) => [state, row])),
    };
    const note = cut.full.equational
      ? 'A reduction has no actors: the diagram is for runs of rules.'
      : 'No step is kept.';
    const { failure, state } = diagram.end;
    const ending = html(
      'p',
      failure ? 'ending failure' : 'ending',
      failure ? `✕ ${failure}` : `State ${state} is the last of the slice`,
    );
    refill(
      this.heads,
      ...diagram.lanes.map((name) => html('div', {}, html('code', { title: name }, name))),
    );
    if (diagram.steps.length > 0)
      this.element.replaceChildren(html('div', 'sheet', this.heads, this.canvas, ending));
    else this.element.replaceChildren(html('p', 'note', note));
    this.draw();
  }

  private x(lane: number): number {
    return SIDE + (lane + 0.5) * this.width;
  }

  /** The middle of a step's box. */
  private y(state: number): number {
    return TOP + (this.drawing?.rows.get(state) ?? 0) * ROW;
  }

  private draw(): void {
    const { element, canvas, drawing } = this;
    if (!drawing || element.clientWidth === 0) return;
    const { cut, diagram } = drawing;
    const { lanes, steps, arrows, end } = diagram;
    this.width = Math.max(
      NARROWEST,
      Math.min(WIDEST, Math.floor((element.clientWidth - 2 * SIDE) / lanes.length)),
    );
    const height = TOP + steps.length * ROW;
    canvas.setAttribute('width', String(2 * SIDE + lanes.length * this.width));
    canvas.setAttribute('height', String(height));
    this.heads.style.cssText = `padding-inline: ${SIDE}px; grid-auto-columns: ${this.width}px`;
    [...this.heads.children].forEach((head, lane) =>
      head.classList.toggle('failed', !!end.failure && end.lanes.includes(lane)),
    );
    const [top, bottom] = [
      (this.drawnAt = element.scrollTop) - MARGIN,
      element.scrollTop + element.clientHeight + MARGIN,
    ];
    const lines = lanes.map((_, lane) =>
      svg('path', {
        class: 'lane',
        d: `M${this.x(lane)} ${Math.max(0, top)}V${Math.min(height, bottom)}`,
      }),
    );
    const near = arrows.filter(
      ({ from, to }) =>
        this.y((from ?? (to as Point)).state) < bottom && (to ? this.y(to.state) : height) > top,
    );
    const drawn = near.map((arrow, i) => this.arrow(cut, arrow, height, near.slice(0, i)));
    const boxes = steps
      .slice(Math.max(0, Math.floor(top / ROW)), Math.ceil(bottom / ROW))
      .map((step) => this.box(cut, step));
    refill(
      canvas,
      arrowTip('sent'),
      ...lines,
      ...drawn.map(({ path }) => path),
      ...boxes,
      ...drawn.map(({ label }) => label),
    );
  }

  /** A message leaves the side of its maker's box, and comes down into its user's. */
  private arrow(
    cut: Cut,
    arrow: Arrow,
    height: number,
    earlier: readonly Arrow[],
  ): Record<'path' | 'label', SVGElement> {
    const { from, to } = arrow;
    const text = plain(messageOf(cut.picture, arrow));
    const start = from ?? (to as Point);
    const side = from && to && to.lane < from.lane ? -1 : from ? 1 : -1;
    // Messages of one step fan out, so that their names do not cover each other.
    const rank = earlier.filter((other) =>
      from ? other.from?.state === from.state : !other.from && other.to?.state === start.state,
    ).length;
    const [x1, y1] = [
      this.x(start.lane) + (side * this.boxWidth(cut, start.state)) / 2,
      this.y(start.state),
    ];
    let d: string;
    if (!from) d = `M${x1 - 36} ${y1 - 14 * rank}L${x1} ${y1}`;
    else if (!to) d = `M${x1} ${y1}h${this.width / 6}V${height - 4}`;
    else if (to.lane === from.lane) {
      const x2 = this.x(to.lane) + this.boxWidth(cut, to.state) / 2;
      const bulge = this.x(to.lane) + this.width * 0.48;
      d = `M${x1} ${y1}C${bulge} ${y1} ${bulge} ${this.y(to.state)} ${x2} ${this.y(to.state) - 4}`;
    } else
      d = `M${x1} ${y1}L${this.x(to.lane) - (side * this.boxWidth(cut, to.state)) / 2} ${this.y(to.state) - 4}`;
    const ends = { 'data-from': from?.state, 'data-to': to?.state };
    const place = {
      x: x1 + side * 8,
      y: y1 - 10 - 13 * rank,
      class: side > 0 ? 'message' : 'message leftward',
    };
    return {
      path: svg('path', { d, class: 'sent', 'marker-end': 'url(#sent)', ...ends }),
      label: svg(
        'text',
        place,
        clipped(text, Math.floor((this.width - 30) / CHARACTER)),
        svg('title', {}, text),
      ),
    };
  }

  private nameOf({ full }: Cut, state: number): string {
    return clipped(stepName(full.steps[state - 1]), Math.floor(this.width / CHARACTER / 1.6));
  }

  private boxWidth(cut: Cut, state: number): number {
    return 20 + CHARACTER * `${state} ${this.nameOf(cut, state)}`.length;
  }

  private box(cut: Cut, { state, lanes: [lane, ...others] }: Diagram['steps'][number]): SVGElement {
    const { step, changes } = cut.picture.step(state);
    const width = this.boxWidth(cut, state);
    const updates = changes.filter(({ kind }) => kind === 'update');
    const note = (updates.length > 0 ? updates : changes).map(changeText).join(', ');
    const box = stepButton(this.controls, this.canvas, { state, step, more: note });
    box.setAttribute('transform', `translate(${this.x(lane)} ${this.y(state)})`);
    for (const other of others) {
      const dx = this.x(other) - this.x(lane);
      box.append(svg('path', { class: 'joint', d: `M0 0H${dx}` }), svg('circle', { cx: dx, r: 4 }));
    }
    box.append(
      svg('rect', { x: -width / 2, y: -BOX / 2, width, height: BOX, rx: 6 }),
      svg('text', {}, svg('tspan', {}, `${state} `), this.nameOf(cut, state)),
      svg(
        'text',
        { y: BOX, class: 'changed' },
        clipped(note, Math.floor((this.width * 1.1) / CHARACTER)),
      ),
    );
    return box;
  }
}
