import type { SlicedTrace } from '../slice/sliced-trace.js';
import { ELLIPSIS } from './abridge.js';
import { endingOf, stepName } from './findings.js';
import type { Picture } from './picture/picture.js';
import { DetailText } from './text-detail.js';
import { PictureText } from './text-picture.js';
import { Sheet, type TraceStyle } from './text-sheet.js';
import { counted } from './words.js';

/** Without `full`: the steps shown at the start and at the end of a long claim. */
const ENDS = [100, 50];

/** The states and steps of a slice, one below the other: as a picture if there is one, else the claim. */
export function traceText(slice: SlicedTrace, style: TraceStyle, picture?: Picture): Sheet {
  const { kept, first, derivation } = slice;
  const sheet = new Sheet(slice, style, picture);
  const detail = new DetailText(sheet);
  const opening = style.detail && first === 0;
  if (opening && !derivation.equational) detail.beforeStart();
  sheet.state(first, kept[0]);
  if (opening && derivation.equational) detail.beforeStart();
  const pictured = picture && new PictureText(sheet, picture, detail);
  if (!pictured) claim(sheet, detail);
  else if (style.calls && derivation.equational) pictured.callTree();
  else pictured.changes();
  ending(sheet);
  return sheet;
}

function claim(sheet: Sheet, detail: DetailText): void {
  const { first, last, kept, derivation } = sheet.slice;
  const shown = sheet.shown(kept, ENDS);
  shown.forEach((state, i) => {
    if (!sheet.skipped(kept, shown, i)) {
      dropped(sheet, shown[i - 1] ?? first, state - 1);
      sheet.decisions(shown[i - 1] ?? first, state - 1);
    }
    const title = sheet.title(derivation.steps[state - 1], derivation.callOf(state));
    sheet.lines.push(`${' '.repeat(sheet.gutter + 2)}↓ ${title}`);
    detail.inside(state);
    sheet.state(state, shown[i + 1]);
  });
  const reached = shown.at(-1) ?? first;
  dropped(sheet, reached, last);
  sheet.decisions(reached, last);
  if (reached < last) sheet.state(last, undefined);
}

/** One line for the steps from one state to another, none of which is kept. */
function dropped(sheet: Sheet, from: number, to: number): void {
  if (from >= to) return;
  const { derivation } = sheet.slice;
  const names = new Set<string>();
  for (let i = from; i < to && names.size < 5 && !derivation.equational; i++)
    names.add(stepName(derivation.steps[i]));
  const listed = [...names].map((name, i) => (i < 4 ? name : ELLIPSIS)).join(', ');
  const ending = endingOf(derivation);
  const loop =
    ending?.kind === 'loop' && ending.to > from && ending.to <= to && ending.to < sheet.slice.last;
  sheet.note(`⋮ ${counted(to - from, 'step')} dropped${listed && ` (${listed})`}`);
  if (loop) sheet.note(`↻ the loop starts at state ${ending.to}`);
}

function ending(sheet: Sheet): void {
  const { last, full } = sheet.slice;
  const ending = endingOf(full);
  const end = ending?.kind === 'loop' ? `loops back to state ${ending.to}` : 'ends in a deadlock';
  if (last < full.lastState) {
    sheet.note(
      `⋮ the run goes on for ${counted(full.lastState - last, 'more step')}${ending ? `, and ${end}` : ''}`,
    );
  } else if (ending)
    sheet.note(
      ending.kind === 'loop' ? `↻ this is state ${ending.to} again` : '■ deadlock: no rule applies',
    );
}
