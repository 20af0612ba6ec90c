import { endingOf, fairnessLines, reasonOf } from '../report/findings.js';
import type { PageData } from '../report/html-data.js';
import { clipped } from '../report/words.js';
import { print } from '../term/print.js';
import type { Derivation } from '../trace/derivation.js';
import type { Reason } from '../why/explain/answers.js';
import type { Controls } from './controls.js';
import { button, html, picking, type Child } from './dom.js';
import { inEditor, openStatement } from './host.js';
import type { Display, Settings } from './settings.js';
import { placeOf } from './words.js';

const THEME = 'maude-slice theme';

/** Without a choice, the page follows the system. A browser may refuse storage to a file. */
function setTheme(choose: () => string | null): void {
  try {
    const theme = choose();
    if (!theme) return;
    document.documentElement.dataset.theme = theme;
    localStorage.setItem(THEME, theme);
  } catch {
    return;
  }
}

export const restoreTheme = (): void => setTheme(() => localStorage.getItem(THEME));

export function switchTheme(): void {
  const { theme } = document.documentElement.dataset;
  const dark = theme ? theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  setTheme(() => (dark ? 'light' : 'dark'));
}

/** Recurses on the depth of an answer, which is small. */
function reasonList(reasons: readonly Reason[]): HTMLElement {
  const item = (reason: Reason): Child => {
    const { label, file, line, text, because } = reason;
    const place = file !== undefined && line !== undefined && placeOf({ file, line });
    return html(
      'li',
      {},
      label && html('span', 'label', label),
      place &&
        (inEditor
          ? button(place, 'link', () => openStatement(reason))
          : html('span', 'place', place)),
      html('code', {}, text),
      because.length > 0 && reasonList(because),
    );
  };
  return html('ul', 'reasons', ...reasons.map(item));
}

/** What was run, and for a counterexample why it is one. */
export function header(
  { source: { file, module, query }, whyNot }: PageData,
  full: Derivation,
  controls: Controls,
  help: () => void,
): HTMLElement {
  const { goal } = full.recording;
  const ending = goal?.kind === 'check' ? goal.violation.forever : endingOf(full);
  const unfair = fairnessLines(full).map((line) => html('div', {}, line));
  const stateLink = (state: number): Child =>
    button(`state ${state}`, 'link', () => controls.goTo(state));
  const fact = (id: string, name: string, ...content: Child[]): Child[] => [
    html('dt', {}, name),
    html('dd', { id }, ...content),
  ];
  const facts = [
    ...(query.command === 'search'
      ? fact(
          'sought',
          'Found',
          html('code', {}, [query.pattern, query.suchThat].filter(Boolean).join(' such that ')),
        )
      : []),
    ...(goal?.kind === 'check'
      ? [
          ...fact('formula', 'Fails', html('code', {}, print(goal.formula))),
          ...fact(
            'reason',
            'Because',
            ...picking(reasonOf(full) ?? '', /(?<= in )state (\d+)/, (state) =>
              Number(state) <= full.lastState ? stateLink(Number(state)) : `state ${state}`,
            ),
          ),
        ]
      : []),
    ...(ending?.kind === 'loop'
      ? fact('ending', 'Loop', stateLink(full.lastState), ' is ', stateLink(ending.to), ' again')
      : []),
    ...(ending?.kind === 'deadlock'
      ? fact('ending', 'Deadlock', 'no rule applies in ', stateLink(full.lastState))
      : []),
    ...(unfair.length > 0 ? fact('unfair', 'Unfair', ...unfair) : []),
    ...(whyNot.length > 0 ? fact('why', 'Why', reasonList(whyNot)) : []),
  ];
  return html(
    'header',
    'top',
    html(
      'div',
      'title',
      html('h1', { title: file }, module),
      html(
        'code',
        {},
        `${query.command} ${clipped('term' in query ? query.term : query.saved, 300)}`,
      ),
      button('Theme', { title: 'Light or dark (t)' }, switchTheme),
      button('Keys', { title: 'Mouse and keys (?)' }, help),
    ),
    facts.length > 0 && html('dl', 'facts', ...facts),
  );
}

function choices<Value extends string>(
  name: string,
  current: Value,
  options: Readonly<Record<Value, readonly [label: string, title: string]>>,
  choose: (value: Value) => void,
  disabled = false,
): HTMLElement {
  const buttons = (Object.keys(options) as Value[]).map((value) => {
    const [label, title] = options[value];
    const attributes = { title, 'aria-pressed': String(value === current), 'data-key': value };
    return Object.assign(
      button(label, attributes, () => choose(value)),
      { disabled },
    );
  });
  return html('div', { class: `choices ${name}`, role: 'group', 'aria-label': name }, ...buttons);
}

export function toolbar(
  { direction, guards, origins, show, values, fold, tab }: Settings,
  history: { readonly undo: boolean; readonly redo: boolean },
  controls: Controls,
): Child[] {
  const tabs: Record<Display['tab'], [string, string]> = {
    trace: ['Trace', 'States and steps (1)'],
    diagram: ['Diagram', 'Who sent what to whom (2)'],
    graph: ['Causal graph', 'Which kept steps had to come before which (3)'],
    program: ['Program', 'The statements that the kept steps used (4)'],
  };
  const action = (label: string, title: string, enabled: boolean, act: () => void): HTMLElement =>
    Object.assign(button(label, { title, 'data-key': label }, act), { disabled: !enabled });
  const folding = action(
    'Fold',
    'Write … for what is as in the state before (c)',
    show === 'slice' && tab === 'trace',
    () => controls.show({ fold: !fold }),
  );
  folding.ariaPressed = String(fold && show === 'slice');
  return [
    choices('tabs', tab, tabs, (tab) => controls.show({ tab })),
    choices(
      'states',
      show,
      {
        slice: ['Slice', 'Only what matters (f)'],
        full: ['Full', 'Every state whole, with the irrelevant parts dimmed (f)'],
      },
      (show) => controls.show({ show }),
      tab !== 'trace',
    ),
    choices(
      'data',
      values ? 'values' : 'holes',
      {
        values: ['Values', 'Real values, and what each step changed (v)'],
        holes: ['Holes', 'What the slice claims: numbered holes and a condition (v)'],
      },
      (data) => controls.show({ values: data === 'values' }),
    ),
    html('div', 'choices', folding),
    choices(
      'direction',
      direction === 'backward' && origins ? 'origins' : direction,
      {
        backward: ['Backward', 'What produced the observed data (d)'],
        origins: ['Origins', 'Only where the observed data came from (i)'],
        forward: ['Forward', 'What the chosen data went on to affect (d)'],
      },
      (way) =>
        controls.ask({
          direction: way === 'forward' ? way : 'backward',
          origins: way === 'origins',
        }),
    ),
    choices(
      'guards',
      guards,
      {
        symbolic: ['Symbolic', 'Guards join the condition, and their data are holes (g)'],
        concrete: ['Concrete', 'The data that decided a guard stay visible (g)'],
      },
      (guards) => controls.ask({ guards }),
      direction === 'forward' || origins,
    ),
    html(
      'div',
      'choices',
      action('Undo', 'The slice before (u)', history.undo, () => controls.travel('undo')),
      action('Redo', 'The slice after (Shift+U)', history.redo, () => controls.travel('redo')),
    ),
  ];
}

/** What the colours of a term mean. `numbered` says what the numbered holes are, if there are any. */
export function legend(
  { direction, show, values, fold }: Settings,
  numbered: string | undefined,
): Child[] {
  const entry = (sample: HTMLElement, meaning: string): Child =>
    html('span', {}, sample, ` ${meaning}`);
  const sample = (kind: string, text: string): HTMLElement => html('code', kind, text);
  const forward = direction === 'forward';
  const hidden = show === 'full' ? sample('dim', 'abc') : sample('vague', '•');
  return [
    entry(hidden, forward ? 'unaffected' : 'irrelevant'),
    show === 'slice' && !values && numbered && entry(sample('named', '•1'), numbered),
    show === 'slice' && fold && entry(sample('vague', '…'), 'unchanged'),
    forward
      ? entry(sample('affected', 'abc'), 'affected')
      : entry(sample('new', 'abc'), 'written by the step'),
  ];
}
