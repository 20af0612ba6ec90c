import { SliceError } from '../errors.js';
import type { PageData } from '../report/html-data.js';
import type { Position } from '../slice/criteria.js';
import { defaultCriterion, type Criterion } from '../slice/slice.js';
import type { Derivation } from '../trace/derivation.js';
import type { Controls } from './controls.js';
import { Cut } from './cut.js';
import { html, refill } from './dom.js';
import { GraphPane } from './graph-pane.js';
import { header, legend, restoreTheme, toolbar } from './header.js';
import { bindingsOf, helpDialog, listen } from './keys.js';
import { programPane } from './program-pane.js';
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
  private display: Display = FIRST_DISPLAY;
  private cut: Cut;
  private readonly history: Record<'undo' | 'redo', Question[]> = { undo: [], redo: [] };
  private readonly trace = new TracePane(this);
  private readonly graph = new GraphPane(this);
  private readonly program = html('div', { class: 'scroller program', tabindex: 0 });
  private readonly tools = html('nav', 'tools');
  private readonly legend = html('span', 'legend');
  private readonly side = html('aside');
  private readonly status = html('span', { id: 'hint', role: 'status' }, USUAL_HINT);
  private readonly notice = html('div', { id: 'notice', role: 'alert' });
  private noticeTimer: ReturnType<typeof setTimeout> | undefined;
  private fragmentTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly full: Derivation,
    private readonly data: PageData,
  ) {
    const { criteria, direction, guards } = data;
    this.first = { ...FIRST_DISPLAY, criteria, direction, guards };
    this.cut = new Cut(full, { criteria, direction, guards });
  }

  get settings(): Settings {
    return { ...this.display, ...this.cut.question };
  }

  start(): void {
    const { trace, graph, program, full } = this;
    const jump = html('input', { type: 'number', min: 0, max: full.lastState, id: 'jump' });
    jump.addEventListener('keydown', ({ key }) => {
      if (key === 'Enter' && jump.value !== '' && jump.reportValidity())
        this.goTo(Number(jump.value));
      if (key === 'Escape') trace.element.focus();
    });
    const bindings = bindingsOf(this, trace, {
      help: () => help.showModal(),
      jump: () => jump.select(),
    });
    const help: HTMLDialogElement = helpDialog(bindings);
    listen(bindings, help);
    restoreTheme();
    trace.element.style.setProperty('--gutter', `${Math.max(3, String(full.lastState).length)}ch`);
    document.body.replaceChildren(
      header(this.data.source, full, this, () => help.showModal()),
      this.tools,
      html('main', {}, trace.element, graph.element, program, this.notice),
      this.side,
      html('footer', {}, this.status, this.legend, html('label', {}, 'Go to state ', jump)),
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
      this.notify('Following all of state 0. Click the data that you want to follow.');
    }
    if (!this.slice(question)) return this.render(false);
    this.history.undo.push(before);
    this.history.redo = [];
    this.render(true);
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
    this.render(true);
  }

  show(change: Partial<Display>): void {
    this.display = { ...this.display, ...change };
    this.render(false);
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

  private render(sliced: boolean): void {
    const { cut, display, history, trace, graph, program } = this;
    const panes = { trace: trace.element, graph: graph.element, program };
    const inPane = document.activeElement?.closest('main');
    for (const [tab, pane] of Object.entries(panes)) pane.hidden = tab !== display.tab;
    const possible = { undo: history.undo.length > 0, redo: history.redo.length > 0 };
    refill(this.tools, ...toolbar(this.settings, possible, this));
    refill(this.legend, ...(display.tab === 'trace' ? legend(this.settings) : []));
    if (sliced) refill(this.side, ...sidebar(cut, this.data, this));
    if (display.tab === 'trace') trace.update(cut, display);
    else if (display.tab === 'graph') graph.update(cut);
    else refill(program, ...programPane(cut, this));
    const pane = panes[display.tab];
    if (inPane && !pane.contains(document.activeElement)) pane.focus({ preventScroll: true });
    this.writeFragment();
  }

  private writeFragment(): void {
    const fragment = toFragment(this.settings, this.first);
    if (fragment === location.hash.slice(1)) return;
    try {
      history.replaceState(null, '', fragment ? `#${fragment}` : location.href.split('#')[0]);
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
    this.render(true);
    if (this.display.tab === 'trace') this.trace.visit(this.display.state, true);
  }
}
