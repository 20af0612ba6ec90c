// What does the page do in a browser? It replays the recording that it carries, and slices it anew
// on each click. A `Question` decides the slice and a `Display` how it is shown; a `Cut` is the
// answer, which the panes draw. A click on position 1.2 of state 4 is `pick(4, position, false)`,
// and leaves `#at=4:1.2` in the URL.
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
import { Turns } from './pace.js';
import { programPane } from './program-pane.js';
import { highlightIn, searchBox } from './search.js';
import {
  atText,
  FIRST_DISPLAY,
  fromFragment,
  questionIn,
  sameQuestion,
  toFragment,
  type Display,
  type Question,
  type Settings,
} from './settings.js';
import { sidebar } from './sidebar.js';
import { TracePane } from './trace-pane.js';

/** What becomes of the browser's history. */
type Entry = 'pushState' | 'replaceState';

/** In steps of any kind. A shorter run is mostly sliced before the next frame. */
const LONG_RUN = 3_000;

const USUAL_HINT = 'Click a symbol to slice from it. Shift+click adds to the criterion.';

/** Holds the settings, and keeps the screen and the URL's fragment in step with them. */
export class App implements Controls {
  readonly first: Settings;
  private display: Display;
  readonly full: Derivation;
  /** The question that is being worked on, or else that of the slice on the screen. */
  private question: Question;
  private readonly main = html('main');
  private readonly slicing = new Turns(this.main);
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
  private readonly measuring = new Turns(this.side);
  private readonly status = html('span', { id: 'hint', role: 'status' }, USUAL_HINT);
  private readonly notice = html('div', { id: 'notice', role: 'alert' });
  /** What the side panel was drawn from. */
  private inSide: { readonly cut: Cut; readonly values: boolean } | undefined;
  private noticeTimer: ReturnType<typeof setTimeout> | undefined;
  private fragmentTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private cut: Cut,
    private readonly data: PageData,
  ) {
    this.full = cut.full;
    this.question = cut.question;
    this.display = { ...FIRST_DISPLAY, values: data.values };
    this.first = { ...this.display, ...cut.question };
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
    const { trace, full } = this;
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
    this.main.append(...Object.values(this.panes), this.notice);
    document.body.replaceChildren(
      header(this.data, full, this, () => help.showModal()),
      this.tools,
      this.main,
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
    const before = this.question;
    const question = { ...questionIn({ ...before, ...change }) };
    const { criteria, direction } = question;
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
    this.slice(question, 'pushState', (replaced) => {
      this.history.undo.push(replaced);
      this.history.redo = [];
    });
  }

  pick(state: number, position: Position, adding: boolean): void {
    const picked: Criterion = { kind: 'position', position, state };
    // A command line cannot name the goal beside other criteria.
    const others = adding ? this.question.criteria.filter(({ kind }) => kind !== 'goal') : [];
    const without = others.filter((one) => atText(one) !== atText(picked));
    const removing = without.length < others.length && without.length > 0;
    // The state is shown in full, so that the next click can reach any of its symbols.
    const whole = [...new Set([...(adding ? this.display.whole : []), state])];
    this.display = { ...this.display, state, whole };
    this.ask({ criteria: removing ? without : [...without, picked] });
  }

  travel(way: 'undo' | 'redo'): void {
    const question = this.history[way].at(-1);
    if (!question) return;
    this.slice(question, 'pushState', (replaced) => {
      this.history[way].pop();
      this.history[way === 'undo' ? 'redo' : 'undo'].push(replaced);
    });
  }

  show(change: Partial<Display>): void {
    this.display = { ...this.display, ...change };
    this.render();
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

  /** The slice on the screen stays in use until the new one is there, and `replace` is told of it. */
  private slice(question: Question, how: Entry, replace: (old: Question) => void): void {
    const stay = (): void => {
      this.question = this.cut.question;
      this.render();
    };
    if (sameQuestion(question, this.cut.question, this.first)) {
      this.slicing.stop();
      return stay();
    }
    this.question = question;
    const show = (cut: Cut): void => {
      replace(this.cut.question);
      this.cut = cut;
      this.render(how);
    };
    const long = this.full.graph.steps.length > LONG_RUN;
    this.slicing.take(Cut.of(this.full, question), show, long).catch((error: unknown) => {
      this.refuse(error);
      stay();
    });
  }

  private refuse(error: unknown): void {
    const bug = error instanceof SliceError ? '' : ' (a bug in maude-slice)';
    this.notify(`Cannot slice: ${(error as Error).message.replace(/:$/, '')}${bug}.`);
  }

  /** A new slice is a new entry in the browser's history, unless it came from there. */
  private render(url: Entry | 'untouched' = 'replaceState'): void {
    const { cut, display, history, trace, diagram, graph, program, pane } = this;
    const inPane = document.activeElement?.closest('main');
    for (const other of Object.values(this.panes)) other.hidden = other !== pane;
    const possible = { undo: history.undo.length > 0, redo: history.redo.length > 0 };
    refill(this.tools, ...toolbar(this.settings, possible, this));
    refill(this.legend, ...(display.tab === 'trace' ? legend(this.settings, cut.numbered) : []));
    if (cut !== this.inSide?.cut) this.datum.update(cut);
    if (cut !== this.inSide?.cut || display.values !== this.inSide.values)
      refill(this.side, ...sidebar(cut, this.data, this, this.datum.element, this.measuring));
    this.inSide = { cut, values: display.values };
    if (display.tab === 'trace') trace.update(cut, display);
    else if (display.tab === 'diagram') diagram.update(cut);
    else if (display.tab === 'graph') graph.update(cut);
    else refill(program, ...programPane(cut, this));
    if (inPane && !pane.contains(document.activeElement)) pane.focus({ preventScroll: true });
    if (url !== 'untouched') this.writeFragment(url);
  }

  private writeFragment(how: Entry = 'replaceState'): void {
    const fragment = toFragment(this.settings, this.first);
    if (fragment === location.hash.slice(1)) return;
    try {
      history[how](null, '', fragment ? `#${fragment}` : location.href.split('#')[0]);
    } catch {
      // A sandboxed preview has no URL of its own to change.
    }
  }

  private readFragment(): void {
    let wanted = this.settings;
    try {
      wanted = fromFragment(location.hash, this.first, this.full.lastState);
    } catch (error) {
      this.refuse(error);
    }
    this.display = wanted;
    this.render('untouched');
    if (wanted.tab === 'trace') this.trace.visit(wanted.state, true);
    this.slice(questionIn(wanted), 'replaceState', (replaced) => this.history.undo.push(replaced));
  }
}
