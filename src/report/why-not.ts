import type { Reason, WhyNot, WhyReport } from '../why/explain/answers.js';
import type { Palette } from './paint.js';

interface Layout {
  readonly palette: Palette;
  readonly width: number;
}

const INDENT = '  ';

/** Words on lines of `width`, the first of which has `used` columns taken already. */
function wrapped(text: string, used: number, width: number): string[] {
  const lines = [''];
  for (const word of text.split(' ')) {
    const last = lines[lines.length - 1];
    const room = lines.length === 1 ? width - used : width;
    if (last !== '' && last.length + word.length >= room) lines.push(word);
    else lines[lines.length - 1] = last === '' ? word : `${last} ${word}`;
  }
  return lines;
}

const placeOf = ({ file, line }: Reason): string =>
  file === undefined ? '' : `${file.slice(file.lastIndexOf('/') + 1)}:${line}`;

/** Recurses on the depth of an answer, which is small. */
function reasonLines(reasons: readonly Reason[], indent: string, layout: Layout): string[] {
  const { palette, width } = layout;
  const [labels, places] = [reasons.map(({ label }) => label ?? ''), reasons.map(placeOf)].map(
    (column) => {
      const widest = Math.max(...column.map(({ length }) => length));
      return column.map((cell) => (cell === '' ? '' : cell.padEnd(widest + 2)));
    },
  );
  return reasons.flatMap(({ text, because }, i) => {
    const hanging = indent + INDENT + INDENT;
    const [first, ...rest] = wrapped(
      text,
      labels[i].length + places[i].length - 2 * INDENT.length,
      width - hanging.length,
    );
    return [
      indent +
        (labels[i] && palette.label(labels[i])) +
        (places[i] && palette.faint(places[i])) +
        first,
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
      : [...wrapped(`the term reduces to ${normalForm}`, 0, layout.width), ''];
  const lines =
    answers.length > 0
      ? whyNotLines(answers, layout)
      : ['no call in it is stuck, and no rule comes near'];
  return [...reduced, ...lines, ''].join('\n');
}
