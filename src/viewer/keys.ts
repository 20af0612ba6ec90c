import type { Controls } from './controls.js';
import { button, html } from './dom.js';
import { switchTheme } from './header.js';
import type { TracePane } from './trace-pane.js';

/** A key as `KeyboardEvent.key` names it, what it does, and how the help lists it. */
export interface Binding {
  readonly keys: Readonly<Record<string, (event: KeyboardEvent) => void>>;
  readonly shown: string;
  readonly meaning: string;
  /** Where the key acts. It takes the focus there, so that Enter acts there too. */
  readonly pane?: HTMLElement;
  /** When it is false, the key is left to the browser, which scrolls with it. */
  readonly active?: () => boolean;
}

const MOUSE = [
  ['Click', 'Observe the subterm; on • or …, show the state in full'],
  ['Shift+click', 'Add it to the criterion, or take it out'],
  ['Alt+click', 'Observe the symbol without what is below it'],
];

export function bindingsOf(
  app: Controls,
  trace: TracePane,
  {
    help,
    jump,
    search,
    nextChange,
    previousChange,
  }: Record<'help' | 'jump' | 'search' | 'nextChange' | 'previousChange', () => void>,
): Binding[] {
  const bind = (shown: string, meaning: string, keys: Binding['keys']): Binding => ({
    keys,
    shown,
    meaning,
  });
  const other = <T>(value: T, a: T, b: T): T => (value === a ? b : a);
  const [next, previous] = [1, -1].map((by) => () => app.visit(trace.neighbour(by)));
  const inTrace = [
    bind('j k ↓ ↑', 'The next or the previous state', {
      j: next,
      k: previous,
      ArrowDown: next,
      ArrowUp: previous,
    }),
    bind('Home End', 'The first or the last state', {
      Home: () => app.visit(0),
      End: () => app.visit(app.full.lastState),
    }),
    bind('→ ←', 'The next or the previous symbol; Shift+→ skips a subterm', {
      ArrowRight: ({ shiftKey }) => trace.advance(1, shiftKey),
      ArrowLeft: () => trace.advance(-1, false),
      Escape: () => trace.point(undefined),
    }),
    bind('Enter', 'Click that symbol; Shift and Alt work as above', {
      Enter: (event) => trace.press(event),
    }),
    bind('o', 'Open or close the step, or list the dropped steps', { o: () => trace.open() }),
    bind('w', 'This state in full, or its slice', {
      w: () => app.toggle('whole', app.settings.state),
    }),
  ];
  return [
    ...inTrace.map((binding) => ({
      ...binding,
      pane: trace.element,
      active: () => app.settings.tab === 'trace' && !document.activeElement?.closest('aside'),
    })),
    bind('f', 'All states in full, or their slices', {
      f: () => app.show({ show: other(app.settings.show, 'slice', 'full') }),
    }),
    bind('v', 'Real values, or numbered holes', {
      v: () => app.show({ values: !app.settings.values }),
    }),
    bind('c', 'Fold what did not change', { c: () => app.show({ fold: !app.settings.fold }) }),
    bind('d', 'Slice backward or forward', {
      d: () => app.ask({ direction: other(app.settings.direction, 'backward', 'forward') }),
    }),
    bind('i', 'Only where the data came from, or their causes too', {
      i: () => app.ask({ direction: 'backward', origins: !app.settings.origins }),
    }),
    bind('g', 'Symbolic or concrete guards', {
      g: () => app.ask({ guards: other(app.settings.guards, 'symbolic', 'concrete') }),
    }),
    bind('u Shift+U', 'Undo, redo; Ctrl+Z works too', {
      u: () => app.travel('undo'),
      U: () => app.travel('redo'),
    }),
    bind('r', 'The slice that the page opened with', { r: () => app.ask(app.first) }),
    bind('1 2 3 4', 'The trace, the diagram, the causal graph, the program slice', {
      1: () => app.show({ tab: 'trace' }),
      2: () => app.show({ tab: 'diagram' }),
      3: () => app.show({ tab: 'graph' }),
      4: () => app.show({ tab: 'program' }),
    }),
    bind('/', 'Search the whole run; Enter goes on, Shift+Enter back', { '/': search }),
    bind('n p', 'The next or the previous change of the chosen datum', {
      n: nextChange,
      p: previousChange,
    }),
    bind('s', 'Go to a state by its number', { s: jump }),
    bind('t', 'Light or dark', { t: switchTheme }),
    bind('?', 'This list', { '?': help }),
  ];
}

export function listen(bindings: readonly Binding[], dialog: HTMLDialogElement): void {
  document.addEventListener('keydown', (event) => {
    const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
    const target = event.target as Element;
    const enter = key === 'Enter';
    if (dialog.open || target.closest(enter ? 'input, button, summary, a' : 'input')) return;
    const undoing = (ctrlKey || metaKey) && key.toLowerCase() === 'z';
    // The browser's own shortcuts stay its own.
    if ((ctrlKey || metaKey || altKey) && !undoing && !enter) return;
    const name = undoing ? (shiftKey ? 'U' : 'u') : key;
    const binding = bindings.find(({ keys }) => Object.hasOwn(keys, name));
    if (!binding || binding.active?.() === false) return;
    event.preventDefault();
    binding.pane?.focus({ preventScroll: true });
    binding.keys[name](event);
  });
}

export function helpDialog(bindings: readonly Binding[]): HTMLDialogElement {
  const lines = [...MOUSE, ...bindings.map(({ shown, meaning }) => [shown, meaning])];
  const dialog: HTMLDialogElement = html(
    'dialog',
    { 'aria-label': 'Mouse and keys' },
    html('h2', {}, 'Mouse and keys'),
    html(
      'dl',
      {},
      ...lines.flatMap(([keys, meaning]) => [html('dt', {}, keys), html('dd', {}, meaning)]),
    ),
    button('Close', {}, () => dialog.close()),
  );
  return dialog;
}
