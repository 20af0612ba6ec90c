import type { Reason, WhyNot, WhyReport } from '../why/explain/answers.js';
import { visibleLength } from './layout.js';
import type { Palette } from './paint.js';
import { shortPlace } from './words.js';
import { wrapped } from './wrap.js';

interface Layout {
  readonly palette: Palette;
  readonly width: number;
}

const INDENT = '  ';
/** A label or place that is longer than this does not widen its column. */
const COLUMN = 20;

const placeOf = ({ file, line }: Reason): string =>
  file === undefined ? '' : shortPlace(file, line);

/** Recurses on the depth of an answer, which is small. */
function reasonLines(reasons: readonly Reason[], indent: string, layout: Layout): string[] {
  const { palette, width } = layout;
  const [labels, places] = [reasons.map(({ label }) => label ?? ''), reasons.map(placeOf)].map(
    (column) => {
      const widest = Math.max(0, ...column.map(({ length }) => (length > COLUMN ? 0 : length)));
      return column.map((cell) => (cell === '' ? '' : `${cell.padEnd(widest)}  `));
    },
  );
  return reasons.flatMap(({ text, because }, i) => {
    const hanging = indent + INDENT + INDENT;
    const head =
      indent + (labels[i] && palette.label(labels[i])) + (places[i] && palette.faint(places[i]));
    const used = visibleLength(head);
    const beside = wrapped(text, width - used, width - hanging.length);
    const below = ['', ...wrapped(text, width - hanging.length)];
    const [first, ...rest] = used > indent.length && below.length <= beside.length ? below : beside;
    return [
      (head + first).trimEnd(),
      ...rest.map((line) => hanging + line),
      ...reasonLines(because, indent + INDENT, layout),
    ];
  });
}

/** Each answer, with its reasons indented below it. */
export const whyNotLines = (answers: readonly WhyNot[], layout: Layout): string[] =>
  reasonLines(answers, '', layout);

/** What the `why` command prints. */
export function whyText({ term, normalForm, answers }: WhyReport, layout: Layout): string {
  const reduced =
    term === normalForm || answers.some(({ about }) => about === 'value')
      ? []
      : [...wrapped(`the term reduces to ${normalForm}`, layout.width), ''];
  const lines =
    answers.length > 0
      ? whyNotLines(answers, layout)
      : ['no call in it is stuck, and no rule comes near'];
  return [...reduced, ...lines, ''].join('\n');
}
