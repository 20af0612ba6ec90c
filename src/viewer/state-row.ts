import { isEllipsis, truncated } from '../report/abridge.js';
import { endingOf, stepName } from '../report/findings.js';
import { changesFrom } from '../report/fold.js';
import { plainHole } from '../report/picture/real-values.js';
import { counted } from '../report/words.js';
import type { View } from '../slice/view.js';
import { decisionsIn } from '../strategy/decisions.js';
import { print } from '../term/print.js';
import { changesLine } from './changes.js';
import type { Controls } from './controls.js';
import type { Cut } from './cut.js';
import { wayTo } from './datum.js';
import { button, html, type Child } from './dom.js';
import { openStatement } from './host.js';
import type { Row } from './rows.js';
import type { Display } from './settings.js';
import { isVague, overlay, spotAt, spotsShown, type Glyph, type Spot } from './spots.js';
import { stepPanel, stepTitle } from './step-panel.js';
import { drawTerm, type Drawn, type TermStyle } from './term-view.js';
import { figure } from './words.js';

/** What the rows of one drawing of the trace have in common. */
export interface Scene {
  readonly cut: Cut;
  readonly display: Display;
  readonly controls: Controls;
  /** In characters. */
  readonly width: number;
  /** How many symbols to draw of a state, where the reader asked for more. */
  readonly limits: Map<number, number>;
}

/** The most that a row shows of each. */
const [SYMBOLS, DECISIONS] = [3_000, 20];

const badge = (kind: string, text: string): HTMLElement => html('span', `badge ${kind}`, text);

/** The marks of a counterexample's loop or deadlock that fall among some states. */
function endingBadges({ full }: Cut, from: number, to: number): Child[] {
  const ending = endingOf(full);
  const last = to === full.lastState;
  const at = (state: number): string => (from === to ? 'here' : `at state ${state}`);
  if (ending?.kind === 'deadlock') return [last && badge('ending', `■ deadlock ${at(to)}`)];
  if (!ending) return [];
  return [
    from <= ending.to && ending.to <= to && badge('ending', `↻ the loop starts ${at(ending.to)}`),
    last && badge('ending', `↻ state ${to} is state ${ending.to} again`),
  ];
}

export function gapRow({ cut, controls }: Scene, row: Row & { kind: 'gap' }): HTMLElement {
  const { from, to, listed } = row;
  const names = new Set<string>();
  for (let i = Math.max(1, from); i <= to && i < from + 500 && names.size < 5; i++)
    names.add(stepName(cut.full.steps[i - 1]));
  const text =
    from > cut.last
      ? `the run goes on for ${counted(to - from + 1, 'more step')}`
      : to < cut.first
        ? counted(to - from + 1, 'earlier state')
        : `${counted(to - from + 1, 'step')} dropped`;
  const attributes = { class: 'opener', 'aria-expanded': String(listed), 'data-key': `gap${from}` };
  return html(
    'div',
    'row gap',
    html('span', 'number', '⋮'),
    html(
      'div',
      'head',
      button(text, attributes, () => controls.toggle('listed', from)),
      html('span', 'place', [...names].map((name, i) => (i < 4 ? name : '…')).join(', ')),
      ...(listed ? [] : endingBadges(cut, from, to)),
    ),
  );
}

function markers(
  cut: Cut,
  state: number,
  root: Spot,
  kept: (glyph: Glyph) => boolean,
): TermStyle['markOf'] {
  const picked = new Map<Spot | undefined, 'subterm' | 'symbol'>();
  const { criteria, direction } = cut.question;
  for (const criterion of cut.observed.has(state) ? criteria : []) {
    if (criterion.kind !== 'position' || ![state, 'all'].includes(criterion.state ?? '')) continue;
    const { path, whole } = criterion.position;
    const spot = spotAt(root, path);
    if (spot && picked.get(spot) !== 'subterm')
      picked.set(spot, whole || direction === 'forward' ? 'subterm' : 'symbol');
  }
  // Where a backward slice ends, all that it shows is observed.
  const implied = direction === 'backward' && state === cut.last && picked.size === 0;
  const read = picked.size === 0 && !implied ? cut.readIn(state) : undefined;
  return (glyph) =>
    picked.get(glyph.spot) ??
    (glyph.op.assoc || !kept(glyph) ? undefined : implied ? 'symbol' : read?.get(glyph.spot?.node));
}

/** The chosen datum is never folded away, since it is what the reader follows. */
function leadsToDatum({ datum, full }: Cut, state: Spot): (part: View) => boolean {
  const way = new Set(datum && wayTo(state.term, datum));
  return ({ node }) => !!node && way.size > 0 && way.has(full.graph.termOf(node));
}

/** What is observed in a state: for a formula, the propositions that make it fail there. */
function observedBadges(cut: Cut, state: number): Child[] {
  const { criteria, direction } = cut.question;
  const { goal } = cut.full.recording;
  if (!cut.observed.has(state)) return [];
  if (criteria[0].kind !== 'goal')
    return [badge('observed', direction === 'forward' ? 'chosen' : 'observed')];
  if (goal?.kind !== 'check') return [badge('observed', 'found')];
  return goal.violation.facts
    .filter((fact) => fact.state === state)
    .map(({ proposition, holds }) => badge('fact', `${holds ? '' : 'not '}${print(proposition)}`));
}

function drawState(
  element: HTMLElement,
  { cut, display, width, limits, controls }: Scene,
  { state, above }: Row & { kind: 'state' },
  whole: boolean,
): Drawn[] {
  const derivation = cut.derivationAt(state);
  const root = cut.wholeAt(state);
  const sliced = cut.slicedAt(state, display.values);
  const forward = cut.question.direction === 'forward';
  const relevant =
    sliced && (whole || forward)
      ? spotsShown(sliced, root, (part) => cut.isAffected(part))
      : undefined;
  let view = whole ? root : (sliced as View);
  const previous =
    !whole && display.fold && above !== undefined && cut.slicedAt(above, display.values);
  if (previous && !cut.observed.has(state) && view.size > width)
    view = changesFrom(previous, view, leadsToDatum(cut, root));
  const limit = limits.get(state) ?? SYMBOLS;
  const shown = view.size > limit ? truncated(view, limit) : view;
  const hole = display.values ? plainHole : cut.hole;
  const since = derivation.steps[state - 1]?.tick ?? Infinity;
  const counts = ({ spot }: Glyph): boolean => !!relevant?.shown.has(spot);
  // The commas of a list would stand out among its dimmed elements.
  const kept = (glyph: Glyph): boolean =>
    whole
      ? counts(glyph) && (!glyph.op.assoc || glyph.args.every(counts))
      : !isVague(glyph, glyph.spot);
  const classesOf = (glyph: Glyph): string => {
    if (isEllipsis(glyph)) return 'vague';
    if (isVague(glyph, glyph.spot)) return hole(glyph.op).length > 1 ? 'vague named' : 'vague';
    if (forward && kept(glyph))
      return relevant?.singled.has(glyph.spot) ? 'symbol affected' : 'symbol';
    const { node } = glyph;
    const written = node && node.born > since && !node.origin && !node.op.assoc;
    return !kept(glyph) ? 'symbol dim' : written ? 'symbol new' : 'symbol';
  };
  const markOf = markers(cut, state, root, kept);
  const drawn = drawTerm(element, overlay(shown, root), {
    width,
    hole,
    classesOf,
    markOf,
  });
  if (shown !== view) {
    const more = (): void => {
      limits.set(state, limit * 6);
      controls.show({});
    };
    const attributes = { class: 'link more', 'data-key': `more${state}` };
    element.append('\n', button(`Show more than ${figure(limit)} symbols`, attributes, more));
  }
  return drawn;
}

export function stateRow(
  scene: Scene,
  row: Row & { kind: 'state' },
): { element: HTMLElement; symbols: Drawn[] } {
  const { cut, display, controls } = scene;
  const { state } = row;
  const derivation = cut.derivationAt(state);
  const step = derivation.steps[state - 1];
  const optional = display.show === 'slice' && cut.shows(state);
  const whole = !optional || display.whole.includes(state);
  const open = display.open.includes(state);
  const kept = cut.keeps(state);
  const title = step ? stepTitle(step, stepName(step)) : [html('span', 'label', 'start')];
  const opener = button(
    html('span', {}, ...title),
    { class: 'opener', 'aria-expanded': String(open), 'data-key': `step${state}` },
    () => {
      openStatement(step?.statement?.source);
      controls.toggle('open', state);
    },
  );
  const call = step && derivation.callOf(state);
  const term = html('div', 'term');
  const symbols = drawState(term, scene, row, whole);
  const head = html(
    'div',
    'head',
    opener,
    call !== undefined && html('code', 'place', `in ${call}`),
    step && !kept && html('span', 'place', 'dropped'),
    ...observedBadges(cut, state),
    ...endingBadges(cut, state, state),
    optional &&
      button(
        whole ? 'Show the slice' : 'Show in full',
        { class: 'link aside', 'data-key': `whole${state}` },
        () => controls.toggle('whole', state),
      ),
  );
  const element = html(
    'div',
    {
      class: `row state ${!step ? 'start' : kept ? 'kept' : 'dropped'}`,
      'data-state': state,
      role: 'group',
      'aria-label': `State ${state}`,
    },
    head,
    display.values && kept && changesLine(cut.picture.step(state)),
    open && stepPanel(cut, state, !whole),
    html('span', 'number', String(state)),
    term,
    ...decisionsIn(derivation, state, state)
      .slice(0, DECISIONS)
      .map(({ test, strategy }) =>
        html('div', 'decision', '? ', html('code', {}, test), strategy && ` in ${strategy}`),
      ),
  );
  return { element, symbols };
}
