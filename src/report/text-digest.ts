import type { Statement } from '../term/theory.js';
import { examplesOf, lastUses } from './picture/examples.js';
import type { Picture, PicturedStep } from './picture/picture.js';
import { StepTable, type StepStyle } from './text-steps.js';
import { counted } from './words.js';

/** The share of the lines that the rules may take, if there are equations too. */
const RULES_SHARE = 0.7;
/** More than this many of either kind never fit. */
const MOST = 30;

/**
 * Each statement of a slice once, with the values of one use, in at most about `room` lines. Those
 * in `shown` are left out, and then so are the rule steps.
 */
export function digestLines(
  picture: Picture,
  style: StepStyle,
  room: number,
  shown?: ReadonlySet<Statement | undefined>,
): string[] {
  const { values } = picture;
  const gutter = Math.max(2, String(values.derivation.lastState).length);
  const note = (text: string): string => ' '.repeat(gutter + 2) + style.palette.faint(text);
  const states = shown ? [] : lastUses(values);
  const examples = examplesOf(values).filter(({ statement }) => !shown?.has(statement));
  const fitted = (steps: PicturedStep[], all: number, noun: string, most: number): string[] => {
    const table = new StepTable(picture, steps, gutter, style);
    const lines: string[] = [];
    for (const [i, step] of steps.entries()) {
      const more = table.lines(step);
      const needed = lines.length + more.length + Number(i < all - 1);
      if (needed > most && i > 0) return [...lines, note(`⋮ ${counted(all - i, `more ${noun}`)}`)];
      lines.push(...more);
    }
    return lines;
  };
  const rules = fitted(
    states.slice(0, MOST).map((state) => picture.step(state)),
    states.length,
    'rule',
    room - Math.min(2 * examples.length, (1 - RULES_SHARE) * room),
  );
  const inner = fitted(
    examples.slice(0, MOST).map((step) => picture.example(step)),
    examples.length,
    examples.some(({ kind }) => kind === 'rule') ? 'statement' : 'equation',
    room - rules.length,
  );
  return [
    ...rules,
    ...(rules.length > 0 && inner.length > 0 ? [note('inside the steps:')] : []),
    ...inner,
  ];
}
