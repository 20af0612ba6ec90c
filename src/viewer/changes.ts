import { truncated } from '../report/abridge.js';
import type { Change } from '../report/picture/changes.js';
import type { PicturedStep } from '../report/picture/picture.js';
import { guardWords, plain } from '../report/text-steps.js';
import { clipped, counted } from '../report/words.js';
import { html, picking, type Child } from './dom.js';

const MOST_CHANGES = 12;

const changeText = ({ kind, view }: Change): string =>
  (kind === 'read' ? 'with ' : '') + plain(truncated(view, 80));

/** What a step changed and the guards that it passed, as the text report has them. */
export function changesLine({ changes, guards }: PicturedStep): Child {
  const parts = changes
    .slice(0, MOST_CHANGES)
    .flatMap((change, i) => [
      change.object !== undefined &&
        change.object !== changes[i - 1]?.object &&
        html('code', 'actor', change.object),
      html(
        'code',
        change.kind,
        ...picking(changeText(change), /(→)/, (arrow) => html('span', 'keyword', arrow)),
      ),
    ]);
  if (changes.length > MOST_CHANGES)
    parts.push(html('span', 'place', `… ${counted(changes.length - MOST_CHANGES, 'more change')}`));
  if (guards.length > 0)
    parts.push(html('code', 'guard', clipped(guardWords(guards).join(' '), 400)));
  return parts.length > 0 && html('div', 'changes', ...parts);
}
