import { findDiagram, type Diagram, type Point } from '../report/picture/diagram.js';
import { changesLine } from './changes.js';
import type { Controls } from './controls.js';
import type { Cut } from './cut.js';
import { DiagramShapes } from './diagram-shapes.js';
import { arrowTip, html, refill, svg } from './dom.js';
import { columnsOf } from './lane-order.js';
import { Turns } from './pace.js';
import { stepButton } from './step-button.js';

/** In pixels: how far beyond the viewport is drawn, a lane's width, and the room for the changes. */
const [MARGIN, NARROWEST, WIDEST, CHANGES] = [800, 170, 260, 480];
/** Messages that are under way for long would otherwise all be drawn in every view. */
const MOST_ARROWS = 400;

/** The kept steps as a sequence diagram, each beside its changes. Only what is near the viewport is drawn. */
export class DiagramPane {
  readonly element = html('div', { class: 'scroller graph diagram', tabindex: 0 });
  private readonly canvas = svg('svg', { role: 'group', 'aria-label': 'Sequence diagram' });
  private readonly heads = html('div', 'heads');
  private readonly notes = html('div', 'notes');
  private readonly turns = new Turns(this.element);
  private cut: Cut | undefined;
  private shapes: DiagramShapes | undefined;
  private drawnAt = 0;

  constructor(private readonly controls: Controls) {
    const { element } = this;
    element.addEventListener('scroll', () => {
      if (Math.abs(element.scrollTop - this.drawnAt) > MARGIN / 2) this.draw();
    });
    new ResizeObserver(() => this.draw()).observe(element);
  }

  update(cut: Cut): void {
    if (cut === this.cut) return;
    [this.cut, this.shapes] = [cut, undefined];
    this.element.replaceChildren(html('p', 'note', 'Following the messages…'));
    void this.turns.take(findDiagram(cut.picture), (diagram) => this.show(cut, diagram));
  }

  private show(cut: Cut, diagram: Diagram): void {
    const { element, heads, canvas, notes } = this;
    const { lanes, steps, end } = diagram;
    if (steps.length === 0) {
      const note = cut.full.equational
        ? 'A reduction has no actors: the diagram is for runs of rules.'
        : 'No step is kept.';
      return element.replaceChildren(html('p', 'note', note));
    }
    const { columns } = (this.shapes = new DiagramShapes(cut, diagram, columnsOf(diagram)));
    heads.replaceChildren();
    for (const [lane, name] of [...lanes.entries()].sort(([a], [b]) => columns[a] - columns[b])) {
      const failed = end.failure && end.lanes.includes(lane);
      heads.append(html('div', failed ? 'failed' : '', html('code', { title: name }, name)));
    }
    const ending = end.failure
      ? html('p', 'ending failure', `✕ ${end.failure}`)
      : html('p', 'ending', `State ${end.state} is the last of the slice`);
    element.replaceChildren(
      html('div', 'sheet', heads, html('h2', {}, 'Changes'), canvas, notes, ending),
    );
    this.draw();
  }

  private draw(): void {
    const { element, canvas, shapes, cut } = this;
    if (!shapes || !cut || element.clientWidth === 0) return;
    const { lanes, arrows } = shapes.diagram;
    const share = Math.floor((element.clientWidth - CHANGES) / lanes.length);
    const width = (shapes.width = Math.max(NARROWEST, Math.min(WIDEST, share)));
    canvas.setAttribute('width', String(lanes.length * width));
    this.heads.style.gridAutoColumns = `${width}px`;
    const near = this.drawChanges(cut, shapes);
    const { height } = shapes;
    const top = Math.max(0, (this.drawnAt = element.scrollTop) - MARGIN);
    const bottom = Math.min(height, element.scrollTop + element.clientHeight + MARGIN);
    const lines = lanes.map((_, lane) => `M${shapes.x(lane)} ${top}V${bottom}`).join('');
    const ranks = new Map<number, number>();
    const drawn = arrows
      .filter(({ from, to }) => {
        const [first, last] = [(from ?? (to as Point)).state, to?.state];
        return shapes.y(first) < bottom && (last === undefined || shapes.y(last) > top);
      })
      .slice(0, MOST_ARROWS)
      .map((arrow) => {
        const key = arrow.from?.state ?? -(arrow.to as Point).state;
        ranks.set(key, (ranks.get(key) ?? -1) + 1);
        return shapes.arrow(arrow, ranks.get(key) as number);
      });
    const boxes = near.map((each) => {
      const { state } = each;
      const more = each.lanes.map((lane) => lanes[lane]).join(', ');
      const box = stepButton(this.controls, canvas, {
        state,
        step: cut.full.steps[state - 1],
        more,
      });
      box.setAttribute('transform', `translate(${shapes.x(each.lanes[0])} ${shapes.y(state)})`);
      box.classList.toggle('failed', !!shapes.diagram.end.failure && state === cut.last);
      box.append(...shapes.box(each));
      return box;
    });
    refill(
      canvas,
      arrowTip('sent'),
      svg('path', { class: 'lane', d: lines }),
      ...drawn.map(({ path }) => path),
      ...drawn.map(({ label }) => label),
      ...boxes,
    );
  }

  /** Draws the changes of the steps near the viewport, fits their rows to them, and returns those steps. */
  private drawChanges(cut: Cut, shapes: DiagramShapes): Diagram['steps'] {
    const { element, canvas } = this;
    const { scrollTop, clientHeight } = element;
    const [first, inView, last] = [-MARGIN, 0, clientHeight + MARGIN].map((y) =>
      shapes.rowAt(scrollTop + y),
    );
    const near = shapes.diagram.steps.slice(first, last + 1);
    const notes = near.map(({ state }) => html('div', {}, changesLine(cut.picture.step(state))));
    const offset = scrollTop - shapes.topOf(inView);
    this.notes.replaceChildren(...notes);
    shapes.resize(
      first,
      notes.map(({ offsetHeight }) => offsetHeight),
    );
    notes.forEach(({ style }, i) => (style.top = `${shapes.topOf(first + i)}px`));
    canvas.setAttribute('height', String(shapes.height));
    if (shapes.topOf(inView) + offset !== scrollTop)
      element.scrollTop = shapes.topOf(inView) + offset;
    return near;
  }
}
