import { stepName } from '../report/findings.js';
import { clipped, counted } from '../report/words.js';
import { print } from '../term/print.js';
import type { Controls } from './controls.js';
import type { Cut } from './cut.js';
import { historyOf, type Stretch } from './datum.js';
import { button, html, paged, refill } from './dom.js';
import { Turns } from './pace.js';

/** The value of the chosen datum in each state, and the way from one change of it to the next. */
export class HistoryPanel {
  readonly element = html('section', { id: 'history' });
  private readonly turns = new Turns(this.element);
  private stretches: readonly Stretch[] = [];

  constructor(private readonly controls: Controls) {}

  update({ datum, full }: Cut): void {
    this.stretches = [];
    this.element.hidden = true;
    if (datum) void this.turns.take(historyOf(full, datum), (all) => this.show(all));
    else this.turns.stop();
  }

  /** Goes to the next or the previous state in which the datum has a new value. */
  step(by: 1 | -1): void {
    const { controls, stretches } = this;
    const { state } = controls.settings;
    const next =
      by > 0
        ? stretches.find(({ from }) => from > state)
        : stretches.findLast(({ from }) => from < state);
    if (next) controls.goTo(next.from);
    else if (stretches.length > 0)
      controls.notify(`It does not change ${by > 0 ? 'after' : 'before'} state ${state}.`);
    else controls.notify('Click a datum in a run of rules first.');
  }

  private show(stretches: readonly Stretch[]): void {
    const { controls, element } = this;
    this.stretches = stretches;
    const row = ({ from, to, value }: Stretch): Node =>
      html(
        'div',
        'stretch',
        button(
          from === to ? `${from}` : `${from}–${to}`,
          { class: 'link', title: `Go to state ${from}` },
          () => controls.goTo(from),
        ),
        value ? html('code', {}, clipped(print(value), 160)) : html('span', 'place', 'not there'),
        html('span', 'place', from > 0 && stepName(controls.full.steps[from - 1])),
      );
    const move = (label: string, title: string, by: 1 | -1): HTMLElement =>
      button(label, { class: 'link', title, 'data-key': label }, () => this.step(by));
    refill(
      element,
      html(
        'header',
        {},
        html('h2', {}, `Its value: ${counted(stretches.length - 1, 'change')}`),
        html(
          'span',
          'moves',
          move('Previous', 'Its previous change (p)', -1),
          move('Next', 'Its next change (n)', 1),
        ),
      ),
      paged(html('div', 'stretches'), stretches, 30, row),
    );
    element.hidden = false;
  }
}
