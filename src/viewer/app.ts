import { SliceError } from '../errors.js';
import type { PageData } from '../report/html-data.js';
import type { Position } from '../slice/criteria.js';
import { defaultCriterion, type Criterion } from '../slice/slice.js';
import type { Derivation } from '../trace/derivation.js';
import type { Controls } from './controls.js';
import { Cut } from './cut.js';
import { DiagramPane } from './diagram-pane.js';
import { html, refill } from './dom.js';
import { GraphPane } from './graph-pane.js';
import { header, legend, restoreTheme, toolbar } from './header.js';
import { HistoryPanel } from './history-panel.js';
import { bindingsOf, helpDialog, listen } from './keys.js';
import { programPane } from './program-pane.js';
import { highlightIn, searchBox } from './search.js';
import {
  atText,
  FIRST_DISPLAY,
  fromFragment,
  sameQuestion,
  toFragment,
  type Display,
  type Question,
  type Settings,
} from './settings.js';
import { sidebar } from './sidebar.js';
import { TracePane } from './trace-pane.js';

const USUAL_HINT = 'Click a symbol to slice from it. Shift+click adds to the criterion.';

/** Holds the settings, and keeps the screen and the URL's fragment in step with them. */
export class App implements Controls {
  readonly first: Settings;
  private display: Display;
  private cut: Cut;
  private readonly history: Record<'undo' | 'redo', Question[]> = { undo: [], redo: [] };
  private readonly trace = new TracePane(this);
  private readonly graph = new GraphPane(this);
  private readonly diagram = new DiagramPane(this);
  private readonly datum = new HistoryPanel(this);
  /** The criteria that Forward put in the place of ones that it could not follow, and those. */
  private swapped: Record<'forward' | 'backward', Question['criteria']> | undefined;
  private readonly program = html('div', { class: 'scroller program', tabindex: 0 });
  private readonly tools = html('nav', 'tools');
  private readonly legend = html('span', 'legend');
  private readonly side = html('aside');
  private readonly status = html('span', { id: 'hint', role: 'status' }, USUAL_HINT);
  private readonly notice = html('div', { id: 'notice', role: 'alert' });
  /** The `values` setting that the side panel was drawn with. */
  private sideValues: boolean | undefined;
  private noticeTimer: ReturnType<typeof setTimeout> | undefined;
  private fragmentTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly full: Derivation,
    private readonly data: PageData,
  ) {
    const { criteria, direction, guards, values } = data;
    this.display = { ...FIRST_DISPLAY, values };
    this.first = { ...this.display, criteria, direction, guards };
    this.cut = new Cut(full, { criteria, direction, guards });
  }

  get settings(): Settings {
    return { ...this.display, ...this.cut.question };
  }

  private get panes(): Record<Display['tab'], HTMLElement> {
    const { trace, diagram, graph, program } = this;
    return { trace: trace.element, diagram: diagram.element, graph: graph.element, program };
  }

  private get pane(): HTMLElement {
    return this.panes[this.display.tab];
  }

  start(): void {
    const { trace, graph, program, full } = this;
    const jump = html('input', { type: 'number', min: 0, max: full.lastState, id: 'jump' });
    jump.addEventListener('keydown', ({ key }) => {
      if (key === 'Enter' && jump.value !== '' && jump.reportValidity())
        this.goTo(Number(jump.value));
    });
    const search = searchBox(this);
    for (const input of [jump, search])
      input.addEventListener('keydown', ({ key }) => key === 'Escape' && this.pane.focus());
    // A button that the mouse pressed would keep the focus, and take the next Enter for itself.
    document.addEventListener('click', (event) => {
      const pressed = event.composedPath().some((target) => target instanceof HTMLButtonElement);
      if (pressed && event.detail > 0 && !help.open) this.pane.focus({ preventScroll: true });
    });
    const bindings = bindingsOf(this, trace, {
      help: () => help.showModal(),
      jump: () => jump.select(),
      search: () => search.select(),
      nextChange: () => this.datum.step(1),
      previousChange: () => this.datum.step(-1),
    });
    const help: HTMLDialogElement = helpDialog(bindings);
    listen(bindings, help);
    restoreTheme();
    trace.element.style.setProperty('--gutter', `${Math.max(3, String(full.lastState).length)}ch`);
    document.body.replaceChildren(
      header(this.data, full, this, () => help.showModal()),
      this.tools,
      html('main', {}, trace.element, this.diagram.element, graph.element, program, this.notice),
      this.side,
      html('footer', {}, this.status, this.legend, search, html('label', {}, 'Go to state ', jump)),
      help,
    );
    addEventListener('hashchange', () => this.readFragment());
    this.readFragment();
    trace.element.focus();
  }

  /** Slices again. If that cannot be done, the slice stays and a notice says why. */
  ask(change: Partial<Question>): void {
    const before = this.cut.question;
    const { criteria, direction, guards } = { ...before, ...change };
    const question = { criteria, direction, guards };
    this.notice.replaceChildren();
    const atEnd = criteria.every(
      ({ state = this.full.lastState }) => state === this.full.lastState,
    );
    // Nothing comes after the last state, and a goal names no data to follow.
    if (direction === 'forward' && before.direction === 'backward' && atEnd && !change.criteria) {
      question.criteria = [defaultCriterion(this.full, 0)];
      this.swapped = { forward: question.criteria, backward: criteria };
      this.notify('Following all of state 0. Click the data that you want to follow.');
    } else if (direction === 'backward' && criteria === this.swapped?.forward) {
      question.criteria = this.swapped.backward;
    }
    if (!this.slice(question)) return this.render('same');
    this.history.undo.push(before);
    this.history.redo = [];
    this.render('new');
  }

  pick(state: number, position: Position, adding: boolean): void {
    const picked: Criterion = { kind: 'position', position, state };
    // A command line cannot name the goal beside other criteria.
    const others = adding ? this.cut.question.criteria.filter(({ kind }) => kind !== 'goal') : [];
    const without = others.filter((one) => atText(one) !== atText(picked));
    const removing = without.length < others.length && without.length > 0;
    // The state is shown in full, so that the next click can reach any of its symbols.
    const whole = [...new Set([...(adding ? this.display.whole : []), state])];
    this.display = { ...this.display, state, whole };
    this.ask({ criteria: removing ? without : [...without, picked] });
  }

  travel(way: 'undo' | 'redo'): void {
    const before = this.cut.question;
    const question = this.history[way].pop();
    if (!question || !this.slice(question)) return;
    this.history[way === 'undo' ? 'redo' : 'undo'].push(before);
    this.render('new');
  }

  show(change: Partial<Display>): void {
    this.display = { ...this.display, ...change };
    this.render('same');
  }

  toggle(list: 'open' | 'whole' | 'listed', state: number): void {
    const others = this.display[list].filter((other) => other !== state);
    const states = others.length < this.display[list].length ? others : [...others, state];
    this.show({ [list]: states, state });
  }

  /** Makes a state the current one. */
  visit(state: number, scroll = true): void {
    this.display = { ...this.display, state };
    this.trace.visit(state, scroll);
    // Browsers limit how often a URL may change, and a key that is held down repeats faster.
    clearTimeout(this.fragmentTimer);
    this.fragmentTimer = setTimeout(() => this.writeFragment(), 200);
  }

  /** Shows a state in the trace, also if its step is dropped. */
  goTo(state: number): void {
    const { cut, display } = this;
    let from = state;
    while (from > 0 && !cut.shows(from - 1)) from--;
    const hidden = display.show === 'slice' && !cut.shows(state) && !display.listed.includes(from);
    this.show({ tab: 'trace', state, listed: hidden ? [...display.listed, from] : display.listed });
    this.visit(state);
    this.trace.element.focus();
  }

  showFound(state: number, text: string): void {
    this.display = { ...this.display, whole: [state] };
    this.goTo(state);
    highlightIn(this.trace.currentTerm, text);
  }

  hint(text: string | undefined): void {
    this.status.textContent = text ?? USUAL_HINT;
    this.status.className = text ? 'code' : '';
  }

  notify(text: string): void {
    this.notice.textContent = text;
    clearTimeout(this.noticeTimer);
    this.noticeTimer = setTimeout(() => this.notice.replaceChildren(), 6_000);
  }

  /** True if there is a new slice. */
  private slice(question: Question): boolean {
    if (sameQuestion(question, this.cut.question, this.first)) return false;
    return this.attempt(() => (this.cut = new Cut(this.full, question)));
  }

  private attempt(work: () => unknown): boolean {
    try {
      work();
      return true;
    } catch (error) {
      const bug = error instanceof SliceError ? '' : ' (a bug in maude-slice)';
      this.notify(`Cannot slice: ${(error as Error).message.replace(/:$/, '')}${bug}.`);
      return false;
    }
  }

  /** A `new` slice is a new entry in the browser's history, and a `recalled` one came from there. */
  private render(slice: 'same' | 'new' | 'recalled'): void {
    const { cut, display, history, trace, diagram, graph, program, pane } = this;
    const inPane = document.activeElement?.closest('main');
    for (const other of Object.values(this.panes)) other.hidden = other !== pane;
    const possible = { undo: history.undo.length > 0, redo: history.redo.length > 0 };
    refill(this.tools, ...toolbar(this.settings, possible, this));
    refill(this.legend, ...(display.tab === 'trace' ? legend(this.settings, cut.numbered) : []));
    if (slice !== 'same') this.datum.update(cut);
    if (slice !== 'same' || this.sideValues !== display.values)
      refill(this.side, ...sidebar(cut, this.data, this, this.datum.element));
    this.sideValues = display.values;
    if (display.tab === 'trace') trace.update(cut, display);
    else if (display.tab === 'diagram') diagram.update(cut);
    else if (display.tab === 'graph') graph.update(cut);
    else refill(program, ...programPane(cut, this));
    if (inPane && !pane.contains(document.activeElement)) pane.focus({ preventScroll: true });
    this.writeFragment(slice === 'new' ? 'pushState' : 'replaceState');
  }

  private writeFragment(how: 'pushState' | 'replaceState' = 'replaceState'): void {
    const fragment = toFragment(this.settings, this.first);
    if (fragment === location.hash.slice(1)) return;
    try {
      history[how](null, '', fragment ? `#${fragment}` : location.href.split('#')[0]);
    } catch {
      // A sandboxed preview has no URL of its own to change.
    }
  }

  private readFragment(): void {
    this.attempt(() => {
      const wanted = fromFragment(location.hash, this.first, this.full.lastState);
      const { criteria, direction, guards, ...display } = wanted;
      const before = this.cut.question;
      this.display = display;
      if (this.slice({ criteria, direction, guards })) this.history.undo.push(before);
    });
    this.render('recalled');
    if (this.display.tab === 'trace') this.trace.visit(this.display.state, true);
  }
}
