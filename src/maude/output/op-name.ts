const PIECE = /"(?:\\.|[^"\\])*"|`.|[^]/g;

/**
 * Reads the operator name at the start of `name : sorts`, in a declaration or a hook, as the single
 * token that prefix terms use. Maude 3.2 lists that token, ``_`[_`]``; 3.5 lists `_[_]`, in
 * parentheses if it has a bare colon. `end` is where ` : ` follows.
 */
export function readOperatorName(text: string): { name: string; end: number } {
  const plain = /^[^\s"`()[\]{},]+(?= : )/.exec(text)?.[0];
  if (plain) return { name: plain, end: plain.length };
  const pieces: string[] = [];
  let [depth, end, firstClosed] = [0, text.length, 0];
  for (const { 0: piece, index } of text.matchAll(PIECE)) {
    if (depth === 0 && text.startsWith(' : ', index)) {
      end = index;
      break;
    }
    pieces.push(piece);
    if (piece === '(') depth++;
    else if (piece === ')' && --depth === 0) firstClosed ||= pieces.length;
  }
  const wrapped = pieces[0] === '(' && firstClosed === pieces.length;
  const name = (wrapped ? pieces.slice(1, -1) : pieces)
    .map((piece) => (piece === ' ' ? '`' : /^[()[\]{},]$/.test(piece) ? `\`${piece}` : piece))
    .join('');
  return { name, end };
}

/** As one token, ``List`{Nat`}`` has backquotes that the listing of sorts leaves out. */
export const unquoteSort = (name: string): string => name.replaceAll('`', '');
