import { tokenize } from '../source/user-text.js';
import type { Slice } from '../slice/slice.js';
import { bareName, print } from '../term/print.js';
import type { Statement, StatementSource, Theory } from '../term/theory.js';
import { variablesIn } from '../trace/bindings.js';
import type { Step } from '../trace/node.js';
import type { Reason } from '../why/explain/answers.js';

/** What to show on one of the user's statements. */
export interface Mark extends Omit<StatementSource, 'tag'> {
  /** A few words, to stand after it. */
  readonly label: string;
  /** In Markdown. */
  readonly hover: string;
}

const MOST_USES = 8;
const MOST_NUMBERS = 4;
const LONGEST_VALUE = 160;
const WIDEST_COLUMN = 24;
const LONGEST_LABEL = 70;

const cut = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

const times = (count: number): string =>
  count === 1 ? 'once' : `${count.toLocaleString('en-US')} times`;

/** Maude's terms are full of Markdown's signs, so they go in a block. */
const block = (lines: readonly string[]): string => ['````text', ...lines, '````'].join('\n');

/** Long values would push the other columns out of sight, so only short ones are lined up. */
function inColumns(rows: readonly (readonly string[])[]): string[] {
  const widthOf = (column: number): number =>
    Math.min(WIDEST_COLUMN, Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  return rows.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widthOf(i)))
      .join('   ')
      .trimEnd(),
  );
}

/** A mark on each statement that took a kept step, with the values that its variables had. */
export function sliceMarks({ derivation, marks, kept }: Slice): Mark[] {
  const { graph } = derivation;
  const numbers = new Map(kept.map((state) => [derivation.steps[state - 1], state]));
  const uses = new Map<number, { source: StatementSource; steps: Step[] }>();
  for (const step of graph.steps.slice(0, graph.sealedAt)) {
    const source = step.statement?.source;
    if (!source || !marks.keeps(step)) continue;
    const use = uses.get(source.tag) ?? { source, steps: [] };
    use.steps.push(step);
    uses.set(source.tag, use);
  }
  return [...uses.values()].map(({ source: { tag: _, ...source }, steps }) => {
    // Maude adds variables of its own to the objects of an omod.
    const written = new Set(tokenize(source.text).map((word) => word.replace(/:[^:]+$/, '')));
    const cellsOf = (step: Step): string[] => {
      const values = variablesIn(step.statement as Statement).flatMap((variable, i) => {
        const [name, edge] = [bareName(variable), step.bindings[i]];
        return edge && written.has(name)
          ? `${name} = ${cut(print(graph.termOf(edge)), LONGEST_VALUE)}`
          : [];
      });
      const place = numbers.has(step) ? [`step ${numbers.get(step)}`] : [];
      return [...place, ...values];
    };
    const lines = [...new Set(inColumns(steps.slice(0, MOST_USES).map(cellsOf)))].filter(Boolean);
    if (steps.length > MOST_USES) lines.push(`… and ${steps.length - MOST_USES} more`);
    const own = steps.flatMap((step) => numbers.get(step) ?? []);
    const listed = own.length === steps.length && own.length <= MOST_NUMBERS;
    return {
      ...source,
      label: listed
        ? `step${own.length > 1 ? 's' : ''} ${own.join(', ')}`
        : `used ${times(steps.length)}`,
      hover: `**The slice uses this ${times(steps.length)}**\n${lines.length > 0 ? block(lines) : ''}`,
    };
  });
}

/** Each reason with its depth, in the order in which they are read. An answer is never deep. */
export const outlineOf = (reasons: readonly Reason[], depth = 0): [Reason, number][] =>
  reasons.flatMap((reason) => [
    [reason, depth] as [Reason, number],
    ...outlineOf(reason.because, depth + 1),
  ]);

/** A mark on each statement that came near, with what stopped it. */
export function reasonMarks(answers: readonly Reason[], { statements }: Theory): Mark[] {
  const marks = new Map<StatementSource, Mark>();
  for (const [reason] of outlineOf(answers)) {
    const { source } =
      statements.find(
        ({ source }) => source?.file === reason.file && source?.line === reason.line,
      ) ?? {};
    if (!source || marks.has(source)) continue;
    const lines = outlineOf([reason]).map(([{ text }, depth]) => '  '.repeat(depth) + text);
    const { file, line, text } = source;
    marks.set(source, {
      file,
      line,
      text,
      // What stopped it comes last, and matters most.
      label: cut(reason.text.replace(/^.*?, but /, ''), LONGEST_LABEL),
      hover: block(lines),
    });
  }
  return [...marks.values()];
}
