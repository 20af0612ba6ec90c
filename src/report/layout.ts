import { emit, type PrintOptions } from '../term/print.js';
import { NOTATION } from '../term/syntax.js';
import type { Tree } from '../term/types.js';

/** Wraps text in a terminal's colour codes. */
export type Paint = (text: string) => string;

export interface LayoutOptions extends PrintOptions {
  readonly width: number;
  /** How to paint a tree's own symbols; `inherited` is what the nearest painted subterm above asked for. */
  readonly paint?: (tree: Tree, inherited: Paint | undefined) => { own?: Paint; below?: Paint };
}

interface Group {
  /** True for a list between whose elements the operator stands. */
  readonly infix: boolean;
  /** True for one of the picture's own signs. */
  readonly sign: boolean;
  indent: number;
  /** The line on which its last piece started. */
  line: number;
  /** Its last break, whose reach is not known yet. */
  open: Break | undefined;
  readonly own: Paint | undefined;
  readonly below: Paint | undefined;
}

interface Break {
  readonly group: Group;
  readonly start: number;
  /** The characters up to the group's next break, or to the next one after the group ends. */
  reach: number;
}

type Token = { readonly text: string; readonly paint: Paint | undefined } | Break | Group;

/** The lines of a term. A line breaks before the outermost argument that does not fit on it. */
export function layOut(tree: Tree, options: LayoutOptions): string[] {
  const { width } = options;
  const lines: string[] = [];
  let [line, column, indent] = ['', 0, 0];
  for (const token of tokensOf(tree, options)) {
    if ('text' in token) {
      line += token.paint?.(token.text) ?? token.text;
      column += token.text.length;
    } else if ('infix' in token) {
      // The elements of a list that starts a line stand below each other.
      token.indent = Math.min(indent + (token.infix && column === indent ? 0 : 2), width >> 1);
      token.line = lines.length;
    } else {
      const { group, reach } = token;
      const overflows = column + reach > width && column > group.indent + 4;
      if (overflows || group.line < lines.length) {
        lines.push(line);
        column = indent = group.indent;
        line = ' '.repeat(indent);
      } else {
        line += ' ';
        column++;
      }
      group.line = lines.length;
    }
  }
  return [...lines, line];
}

function tokensOf(root: Tree, options: LayoutOptions): Token[] {
  const tokens: Token[] = [];
  const groups: Group[] = [];
  let ended: Break[] = [];
  let length = 0;
  const settle = (): void => {
    for (const open of ended) open.reach = length - open.start;
    ended = [];
  };
  const sink = {
    text(text: string): void {
      tokens.push({ text, paint: text === ' ' ? undefined : groups.at(-1)?.own });
      length += text.length;
    },
    space(): void {
      const [gap, word] = tokens.slice(-2).map((token) => ('text' in token ? token.text : ''));
      // A sign stays with what it marks.
      if (/^[+-]$/.test(word) && groups[groups.length - 1].sign) return sink.text(' ');
      // A label stays with its argument: the line breaks before `name:`, not after it.
      if (gap === ' ' && /\w:$/.test(word)) {
        tokens.length -= 2;
        length -= word.length + 1;
        sink.space();
        return void [word, ' '].forEach(sink.text);
      }
      const group = groups[groups.length - 1];
      if (group.open) ended.push(group.open);
      settle();
      tokens.push((group.open = { group, start: length++, reach: 0 }));
    },
    enter(tree: Tree): void {
      const { own, below } = options.paint?.(tree, groups.at(-1)?.below) ?? {};
      const infix = tree.op.assoc && tree.op.syntax[0] === '_';
      const sign = tree.op.hook === NOTATION;
      groups.push({ infix, sign, indent: 0, line: 0, open: undefined, own, below });
      if (tree.args.length > 0) tokens.push(groups[groups.length - 1]);
    },
    leave(): void {
      const { open } = groups.pop() as Group;
      if (open) ended.push(open);
    },
  };
  emit(root, sink, options);
  settle();
  return tokens;
}

/** Words that fill lines, without breaking any of `items`. */
export function filled(items: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + item.length < width) lines[last] += ` ${item}`;
    else lines.push(item);
  }
  return lines;
}

/** The length of a text without its colour codes. */
// eslint-disable-next-line no-control-regex
export const visibleLength = (text: string): number => text.replace(/\x1b\[[\d;]*m/g, '').length;
