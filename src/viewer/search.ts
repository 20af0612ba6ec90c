import type { Pausable } from '../pausable.js';
import { stepName } from '../report/findings.js';
import { print } from '../term/print.js';
import type { Derivation } from '../trace/derivation.js';
import type { Controls } from './controls.js';
import { html } from './dom.js';
import { Turns } from './pace.js';
import { wholeState } from './whole-states.js';

/** Spacing differs between what people type and what is printed. */
export const squeezed = (text: string): string => text.replace(/\s+/g, '');

function has(run: Derivation, state: number, text: string): boolean {
  if (state > 0 && squeezed(stepName(run.steps[state - 1])) === text) return true;
  const term = run.equational ? wholeState(run, state) : run.graph.termOf(run.rootOf(state));
  return squeezed(print(term)).includes(text);
}

/** The first state from `start` on, and round the end, that has the text or whose step it names. */
function* find(
  run: Derivation,
  text: string,
  start: number,
  by: 1 | -1,
): Pausable<number | undefined> {
  const count = run.lastState + 1;
  for (let i = 0; i < count; i++) {
    const state = (start + by * i + count) % count;
    if (has(run, state, text)) return state;
    yield;
  }
  return undefined;
}

/** Searches all of the run, also the states that are dropped or not drawn. */
export function searchBox(controls: Controls): HTMLInputElement {
  const input = html('input', {
    type: 'search',
    id: 'search',
    placeholder: 'Search the run (/)',
    'aria-label': 'Search the run',
  });
  const turns = new Turns(input);
  let found = '';
  input.addEventListener('input', () => turns.stop());
  input.addEventListener('keydown', ({ key, shiftKey }) => {
    const text = squeezed(input.value);
    if (key !== 'Enter' || text === '') return;
    const by = shiftKey ? -1 : 1;
    const { state } = controls.settings;
    controls.notify('Searching…');
    const work = find(controls.full, text, found === `${state} ${text}` ? state + by : state, by);
    void turns.take(work, (hit) => {
      controls.notify(hit === undefined ? `No state of the run has ${input.value}.` : '');
      if (hit === undefined) return;
      found = `${hit} ${text}`;
      controls.showFound(hit, text);
      input.focus();
    });
  });
  return input;
}

/** Highlights the text in a drawn term, whose spacing is its own, and brings it into view. */
export function highlightIn(term: Element | null | undefined, text: string): void {
  const characters: { node: Node; offset: number }[] = [];
  let all = '';
  const walker = term && document.createTreeWalker(term, NodeFilter.SHOW_TEXT);
  for (let node = walker?.nextNode(); node; node = walker?.nextNode()) {
    for (const { 0: character, index } of (node.textContent ?? '').matchAll(/\S/g)) {
      characters.push({ node, offset: index });
      all += character;
    }
  }
  const ranges: Range[] = [];
  for (let at = all.indexOf(text); at >= 0; at = all.indexOf(text, at + text.length)) {
    const [first, last, range] = [characters[at], characters[at + text.length - 1], new Range()];
    range.setStart(first.node, first.offset);
    range.setEnd(last.node, last.offset + 1);
    ranges.push(range);
  }
  ranges[0]?.startContainer.parentElement?.scrollIntoView({ block: 'nearest' });
  if ('highlights' in CSS)
    (CSS.highlights as unknown as Map<string, Highlight>).set('found', new Highlight(...ranges));
}
