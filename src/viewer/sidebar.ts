import { affectedText, criterionText } from '../report/findings.js';
import type { PageData } from '../report/html-data.js';
import { closedCallsNote } from '../slice/closed-calls.js';
import { clipped, counted } from '../report/words.js';
import { Slice, type Criterion } from '../slice/slice.js';
import { isLeaf } from '../term/numerals.js';
import { printFragment } from '../term/print-statement.js';
import type { Controls } from './controls.js';
import { commandLine } from './command-line.js';
import type { Cut } from './cut.js';
import { button, code, html, paged, picking, type Child } from './dom.js';
import type { Turns } from './pace.js';
import { sameQuestion } from './settings.js';
import { spotAt } from './spots.js';
import { brief, figure } from './words.js';

const section = (id: string, heading: string, action: Child, ...content: Child[]): HTMLElement =>
  html('section', { id }, html('header', {}, html('h2', {}, heading), action), ...content);

function copyable(id: string, heading: string, text: string, controls: Controls): HTMLElement {
  const shown = html(
    'pre',
    { tabindex: 0 },
    ...picking(text, /(?<= )(--[a-z-]+)/, (flag) => html('span', 'unbroken', flag)),
  );
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      controls.notify('Copied.');
    } catch {
      getSelection()?.selectAllChildren(shown);
      controls.notify('The browser keeps the clipboard to itself: copy the selected text.');
    }
  };
  const action = button('Copy', { class: 'link', 'data-key': id }, () => void copy());
  return section(id, heading, action, shown);
}

function criterionItem(cut: Cut, criterion: Criterion, index: number, controls: Controls): Node {
  const { criteria, direction } = cut.question;
  const { state = cut.full.lastState } = criterion;
  const replace = (...others: Criterion[]): void =>
    controls.ask({ criteria: criteria.flatMap((one) => (one === criterion ? others : [one])) });
  const label = clipped(criterionText(criterion, cut.full), 200);
  const target = criterion.kind === 'goal' || typeof state === 'string' ? cut.last : state;
  const goTo = { class: 'what', title: `Go to state ${target}`, 'data-key': `criterion${index}` };
  const parts: Child[] = [button(label, goTo, () => controls.goTo(target))];
  if (criterion.kind === 'position' && typeof state === 'number') {
    const { path, whole } = criterion.position;
    const spot = spotAt(cut.wholeAt(state), path);
    const divisible = spot && !isLeaf(spot) && direction === 'backward';
    const symbol = divisible && !whole && spot.op.name.replaceAll('`', '');
    if (spot) parts.push(html('code', {}, symbol || clipped(brief(spot, 24), 120)));
    if (divisible) {
      const flip = (): void => replace({ ...criterion, state, position: { path, whole: !whole } });
      const text = whole ? 'Only its top symbol' : 'The whole subterm';
      parts.push(button(text, { class: 'link', 'data-key': `depth${index}` }, flip));
    }
  }
  const remove = { class: 'remove', 'aria-label': `Remove ${label}` };
  return html(
    'li',
    {},
    html('div', {}, ...parts),
    criteria.length > 1 && button('×', remove, replace),
  );
}

function condition({ slice, hole }: Cut): Child {
  if (!(slice instanceof Slice)) return undefined;
  const { fragments } = slice.condition;
  const list = paged(html('div', 'fragments'), fragments, 40, (fragment) =>
    code(printFragment(fragment, { variable: hole })),
  );
  if (fragments.length === 0) list.append(html('code', {}, 'true'));
  return section('condition', 'Condition', undefined, list);
}

function reduction({ slice, full }: Cut, measuring: Turns): HTMLElement {
  const { kept } = slice;
  const steps = `${figure(kept.length)} of ${counted(full.lastState, 'step')}`;
  if (!(slice instanceof Slice))
    return section('reduction', 'Reach', undefined, html('p', {}, affectedText(slice)));
  const [share, bar, text] = [html('strong'), html('div'), html('p', {}, `${steps} kept`)];
  const element = section('reduction', 'Reduction', share, html('div', 'meter', bar), text);
  void measuring.take(slice.measure(), ({ sliced, original, reduction: saved }) => {
    share.append(`${(Math.floor(1000 * saved) / 10).toFixed(1)}%`);
    bar.style.width = `${100 * Math.max(0, saved)}%`;
    text.replaceChildren(
      `${steps} and ${figure(sliced)} of ${counted(original, 'character')} kept`,
    );
  });
  return element;
}

/** What was asked, and what is known of the slice as a whole. */
export function sidebar(
  cut: Cut,
  data: PageData,
  controls: Controls,
  history: HTMLElement,
  measuring: Turns,
): Child[] {
  const { values } = controls.settings;
  const closed = closedCallsNote(cut.slice);
  const { question } = cut;
  const originsOnly = question.origins && question.direction === 'backward';
  const given = sameQuestion(question, data, data);
  const reset = {
    class: 'link',
    'data-key': 'reset',
    title: 'The slice that the page opened with (r)',
  };
  return [
    section(
      'criterion',
      question.direction === 'forward' ? 'Chosen' : 'Observed',
      !given && button('Reset', reset, () => controls.ask(data)),
      paged(html('ul'), question.criteria.entries(), 20, ([i, one]) =>
        criterionItem(cut, one, i, controls),
      ),
    ),
    closed && section('closed', 'Closed calls', undefined, html('p', {}, closed)),
    history,
    reduction(cut, measuring),
    originsOnly &&
      section(
        'origins',
        'No claim',
        undefined,
        html('p', {}, 'Only where the data came from: what made the steps apply is left out.'),
      ),
    !values && !originsOnly && condition(cut),
    given &&
      data.verified &&
      section('verified', 'Verified', undefined, html('p', {}, data.verified)),
    copyable('command', 'Command line', commandLine(data, controls.settings), controls),
    data.proofTerm && copyable('proof', 'Proof term', data.proofTerm, controls),
  ];
}
