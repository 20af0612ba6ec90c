import { isNumeral, numeralText } from './numerals.js';
import { printedArguments } from './order.js';
import { isOpen, isPower, needsParentheses, openLeft, openRight } from './syntax.js';
import { isKind, type Operator, type Term, type Tree } from './types.js';

/**
 * `readable` is the module's mixfix syntax. `exact` adds the parentheses and sort annotations that
 * make it parse one way only. `prefix` leaves mixfix syntax out, which Maude parses fastest.
 */
export type Style = 'readable' | 'exact' | 'prefix';

export interface PrintOptions {
  readonly style?: Style;
  /** The text of a variable; by default its name and sort. */
  readonly variable?: (variable: Operator) => string;
}

/** Receives a printed term piece by piece. */
export interface Sink {
  text(text: string): void;
  /** A space, where a long line may break. */
  space(): void;
  /** Returns true if the sink has the subterm's text already, and wants no more of it. */
  enter(tree: Tree): boolean | void;
  leave(tree: Tree): void;
}

const SPACE = Symbol('space');
type Piece = string | typeof SPACE | Tree | { readonly leaving: Tree };

const OPENING = new Set(['(', '[', '{']);
const CLOSING = new Set([')', ']', '}', ',']);

const gapTables = new WeakMap<Operator, readonly (Piece | undefined)[]>();

/** What stands before each token of a mixfix operator. Lines break only before an argument. */
function gapsOf(op: Operator): readonly (Piece | undefined)[] {
  let gaps = gapTables.get(op);
  if (!gaps) {
    gaps = op.syntax.map((token, i) => {
      const before = op.syntax[i - 1];
      if (i === 0 || OPENING.has(before) || CLOSING.has(token)) return undefined;
      if (token === ':' && before === ']') return undefined;
      if (!OPENING.has(token)) return token === '_' ? SPACE : ' ';
      if (before === '_')
        return i === 1 && token !== '{' && op.domain.length === 2 ? undefined : SPACE;
      return CLOSING.has(before) ? SPACE : undefined;
    });
    gapTables.set(op, gaps);
  }
  return gaps;
}

function parenthesised(tree: Tree, index: number, arg: Tree, style: Style): boolean {
  if (style === 'prefix') return arg.op.hook === 'SortTestSymbol';
  const { op } = tree;
  if (style === 'readable')
    return isOpen(arg) && !isPower(tree) && needsParentheses(op, index, arg.op);
  if (isOpen(arg)) return true;
  // Closed mixfix terms side by side could be read as one term of a longer operator.
  const sideBySide = op.syntax.some((token, i) => token === '_' && op.syntax[i + 1] === '_');
  return sideBySide && arg.op.syntax.length > 0 && !isNumeral(arg);
}

/** Halves a flat list, so that no parser has to recurse on its length or guess at its commas. */
function halves({ op, args }: Tree): Tree[] {
  const half = (part: readonly Tree[]): Tree =>
    part.length === 1 ? part[0] : { op, args: part, count: 1n };
  const middle = args.length >> 1;
  return [half(args.slice(0, middle)), half(args.slice(middle))];
}

function piecesOf(tree: Tree, style: Style, out: Piece[]): void {
  const { op } = tree;
  const mixfix = op.syntax.length > 0 && (style !== 'prefix' || op.hook === 'SortTestSymbol');
  const infix = mixfix && openLeft(op) && openRight(op);
  let args = 'id' in tree && style !== 'prefix' ? printedArguments(tree as Term) : tree.args;
  if (args.length > 2 && op.assoc && !infix && (style !== 'readable' || mixfix))
    args = halves({ ...tree, args });
  if (tree.count > 1n && !isPower(tree)) args = [{ op, args, count: tree.count - 1n }];
  const argument = (i: number): void => {
    if (parenthesised(tree, i, args[i], style)) out.push('(', args[i], ')');
    else out.push(args[i]);
  };
  if (!mixfix || isPower(tree) || (args.length === 0 && style !== 'readable')) {
    out.push(isPower(tree) ? `${op.name}^${tree.count}` : op.name);
    args.forEach((_, i) => {
      if (i === 0) out.push('(');
      else out.push(',', SPACE);
      argument(i);
    });
    if (args.length > 0) out.push(')');
    return;
  }
  const gaps = gapsOf(op);
  for (let next = 0, i = 0; i < op.syntax.length; i++) {
    const gap = gaps[i];
    if (gap) out.push(gap);
    if (op.syntax[i] === '_') argument(next++);
    else out.push(op.syntax[i]);
    if (i === op.syntax.length - 1 && next < args.length) i = 0;
  }
}

/** The sort in `(nil).List`. It only has to name the right kind. */
function annotation(op: Operator): string {
  const { range } = op.ranks[0];
  return isKind(range) ? range.name.slice(1, -1) : range.name;
}

const isAmbiguous = (tree: Tree): boolean =>
  tree.op.ambiguous || (isNumeral(tree) && tree.args[0].op.ambiguous && !tree.args[0].op.zero);

/** Sends the text of a term to `sink`, without recursion. */
export function emit(
  root: Tree,
  sink: Sink,
  { style = 'readable', variable }: PrintOptions = {},
): void {
  const stack: Piece[] = [root];
  const pieces: Piece[] = [];
  for (let piece = stack.pop(); piece !== undefined; piece = stack.pop()) {
    if (typeof piece === 'string') sink.text(piece);
    else if (piece === SPACE) sink.space();
    else if ('leaving' in piece) sink.leave(piece.leaving);
    else if (sink.enter(piece) !== true) {
      const annotated = style !== 'readable' && isAmbiguous(piece);
      if (annotated) pieces.push('(');
      if (piece.op.role === 'variable') pieces.push(variable?.(piece.op) ?? piece.op.name);
      else if (isNumeral(piece)) pieces.push(numeralText(piece));
      else piecesOf(piece, style, pieces);
      if (annotated) pieces.push(`).${annotation(piece.op)}`);
      stack.push({ leaving: piece });
      while (pieces.length > 0) stack.push(pieces.pop() as Piece);
    }
  }
}

/** The term on one line. */
export function print(tree: Tree, options?: PrintOptions): string {
  const parts: string[] = [];
  const ignore = (): void => undefined;
  emit(
    tree,
    {
      text: (text) => parts.push(text),
      space: () => parts.push(' '),
      enter: ignore,
      leave: ignore,
    },
    options,
  );
  return parts.join('');
}

/** A variable as its author wrote it: `N` for `N:Nat`. */
export const bareName = (variable: Operator): string =>
  variable.name.slice(0, variable.name.length - variable.ranks[0].range.name.length - 1);
