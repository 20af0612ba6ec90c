import { SliceError } from '../errors.js';
import { stepName } from '../report/findings.js';
import { actorsOf } from '../report/picture/actors.js';
import { clipped, counted } from '../report/words.js';
import { findCausalOrder } from '../slice/causality.js';
import type { Controls } from './controls.js';
import type { Cut } from './cut.js';
import { arrowTip, html, refill, svg } from './dom.js';
import { placeInLanes, type Placed } from './lanes.js';
import { Turns } from './pace.js';
import { stepButton } from './step-button.js';

const [HEIGHT, LEVEL, GUTTER, EDGE, MARGIN] = [26, 50, 36, 20, 800];
const [LONGEST_NAME, CHARACTER] = [34, 7.4];
/** The boxes are as wide as the names of this many steps need. */
const MEASURED = 300;

/** The causal order of the kept steps. Only the part near the viewport is drawn. */
export class GraphPane {
  readonly element = html('div', { class: 'scroller graph', tabindex: 0 });
  private readonly canvas = svg('svg', { role: 'group', 'aria-label': 'Causal graph' });
  private readonly turns = new Turns(this.element);
  private cut: Cut | undefined;
  private steps: readonly Placed[] = [];
  private width = 0;
  private drawnAt = { left: 0, top: 0 };

  constructor(private readonly controls: Controls) {
    const { element } = this;
    element.addEventListener('scroll', () => {
      const { left, top } = this.drawnAt;
      const moved = Math.max(
        Math.abs(element.scrollLeft - left),
        Math.abs(element.scrollTop - top),
      );
      if (moved > MARGIN / 2) this.draw();
    });
    new ResizeObserver(() => this.draw()).observe(element);
  }

  update(cut: Cut): void {
    if (cut === this.cut) return;
    this.cut = cut;
    this.show([], 'Ordering the steps…');
    this.turns
      .take(findCausalOrder(cut.slice), (order) => this.show(placeInLanes(order)))
      .catch((error: unknown) => {
        if (!(error instanceof SliceError)) throw error;
        this.show([], `Cannot draw this: ${error.message}.`);
      });
  }

  private show(steps: readonly Placed[], note = 'No step is kept.'): void {
    const { canvas } = this;
    this.steps = steps;
    const most = (measure: (step: Placed) => number): number =>
      steps.reduce((found, step) => Math.max(found, measure(step)), 0);
    const names = steps.slice(0, MEASURED).map((step) => this.nameOf(step).length);
    this.width = 28 + CHARACTER * (Math.max(0, ...names) + `${this.cut?.last} `.length);
    const levels = most(({ level }) => level + 1);
    canvas.setAttribute(
      'width',
      String(most(({ lane }) => this.x(lane) + this.width / 2 + GUTTER)),
    );
    canvas.setAttribute('height', String(2 * EDGE + levels * LEVEL));
    if (steps.length > 0) {
      note = `${counted(steps.length, 'kept step')}, of which the longest chain has ${levels}. `;
      note += 'An arrow says that one had to come first; steps side by side are independent.';
    }
    this.element.replaceChildren(html('p', 'note', note), canvas);
    this.draw();
  }

  private x(lane: number): number {
    return GUTTER + this.width / 2 + lane * (this.width + GUTTER);
  }

  private draw(): void {
    const { scrollLeft: left, scrollTop: top, clientWidth, clientHeight } = this.element;
    this.drawnAt = { left, top };
    const near = (from: Placed, to: Placed): boolean =>
      topOf(to) > top - MARGIN &&
      topOf(from) < top + clientHeight + MARGIN &&
      this.x(Math.max(from.lane, to.lane)) > left - MARGIN &&
      this.x(Math.min(from.lane, to.lane)) < left + clientWidth + MARGIN;
    const [arrows, boxes] = [svg('g'), svg('g')];
    for (const step of this.steps) {
      for (const cause of step.before)
        if (near(cause, step)) arrows.append(this.arrow(cause, step));
      if (near(step, step)) boxes.append(this.box(step));
    }
    refill(this.canvas, arrowTip('tip'), arrows, boxes);
  }

  /** A long arrow between lanes runs down the gutter beside its head, clear of the boxes. */
  private arrow(from: Placed, to: Placed): SVGElement {
    const side = Math.sign(to.lane - from.lane);
    const offset = (side * this.width) / 4;
    const [x1, y1, x2, y2] = [
      this.x(from.lane) + offset,
      topOf(from) + HEIGHT,
      this.x(to.lane) - offset,
      topOf(to),
    ];
    const rise = LEVEL - HEIGHT;
    const bend = (xa: number, xb: number, y: number): string =>
      `C${xa} ${y + rise * 0.7} ${xb} ${y + rise * 0.1} ${xb} ${y + rise}`;
    const gutter = this.x(to.lane) - (side * (this.width + GUTTER)) / 2;
    const route =
      side === 0
        ? `V${y2}`
        : to.level === from.level + 1
          ? bend(x1, x2, y1)
          : `${bend(x1, gutter, y1)}V${y2 - rise}${bend(gutter, x2, y2 - rise)}`;
    const ends = { 'data-from': from.state, 'data-to': to.state };
    return svg('path', { d: `M${x1} ${y1}${route}`, 'marker-end': 'url(#tip)', ...ends });
  }

  private box(placed: Placed): SVGElement {
    const { state, step, lane, after } = placed;
    const { width, controls, canvas } = this;
    const more = after.length > 0 ? `after ${after.join(', ')}` : '';
    const box = stepButton(controls, canvas, { state, step, more });
    box.classList.toggle('observed', this.cut?.observed.has(state) === true);
    box.setAttribute('transform', `translate(${this.x(lane)} ${topOf(placed)})`);
    const name = clipped(
      this.nameOf(placed),
      Math.floor((width - 16) / CHARACTER) - `${state} `.length,
    );
    box.append(
      svg('rect', { x: -width / 2, width, height: HEIGHT, rx: 6 }),
      svg('text', { y: HEIGHT / 2 }, svg('tspan', {}, `${state} `), name),
    );
    return box;
  }

  /** The rule, and who took it. */
  private nameOf({ state, step }: Placed): string {
    const { derivation } = (this.cut as Cut).slice;
    const actors = derivation.equational
      ? ''
      : ` · ${actorsOf(derivation, state).names.join(', ')}`;
    return clipped(stepName(step) + actors, LONGEST_NAME);
  }
}

const topOf = ({ level }: Placed): number => EDGE + level * LEVEL;
