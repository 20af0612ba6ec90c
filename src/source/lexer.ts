/** A piece of Maude text. A `stray` is a character that Maude skips, such as an unmatched quote. */
export interface Token {
  readonly kind: 'word' | 'comment' | 'open-comment' | 'stray' | 'end';
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** A stretch of text, by its offsets. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

const PUNCTUATION = '()[]{},';
/** Spaces that come with text from a web page or a PDF. Maude would take them for letters. */
const WIDE_SPACE = /[\u00a0\u2000-\u200b\u202f\u205f\u3000\ufeff]/;

const [OTHER, SPACE, ORDINARY] = [0, 1, 2];
const ASCII_CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const char = String.fromCharCode(code);
  if (' \t\n\r\f'.includes(char)) return SPACE;
  return isControl(char) || `"\`_${PUNCTUATION}`.includes(char) ? OTHER : ORDINARY;
});

function classAt(text: string, at: number): number {
  if (at >= text.length) return OTHER;
  const code = text.charCodeAt(at);
  if (code < 128) return ASCII_CLASSES[code];
  return WIDE_SPACE.test(text[at]) ? SPACE : ORDINARY;
}

function isControl(char: string): boolean {
  return char < ' ' || char === '\x7f';
}

/** The end of the string literal that opens at `start`, or `start` if it is never closed. */
function endOfString(text: string, start: number): number {
  for (let i = start + 1; i < text.length; i++) {
    const char = text[i];
    if (char === '"') return i + 1;
    if (char === '\\') {
      if (++i >= text.length || (isControl(text[i]) && text[i] !== '\n')) break;
    } else if (isControl(char) && char !== '\t') break;
  }
  return start;
}

/** The end of the ordinary characters or the string at `start`, or `start` if there is neither. */
function endOfOrdinary(text: string, start: number): number {
  let at = start;
  while (classAt(text, at) === ORDINARY) at++;
  return at === start && text[at] === '"' ? endOfString(text, at) : at;
}

function endOfIdentifier(text: string, start: number): number {
  let afterOrdinary = false;
  for (let at = start; ;) {
    const quoted = text[at] === '`' && at + 1 < text.length;
    if (text[at] === '_' || (quoted && PUNCTUATION.includes(text[at + 1]))) {
      at += quoted ? 2 : 1;
      afterOrdinary = false;
      continue;
    }
    const from = quoted && afterOrdinary ? at + 1 : at;
    const end = endOfOrdinary(text, from);
    if (end === from) return at;
    at = end;
    afterOrdinary = true;
  }
}

/** The end of the comment at `start`, or undefined if it opens a parenthesis and never closes it. */
function endOfComment(text: string, start: number): number | undefined {
  let at = start + 3;
  while (at < text.length && ' \t\r)'.includes(text[at])) at++;
  if (text[at] !== '(') {
    while (at < text.length && text[at] !== '\n' && text[at] !== '\f') at++;
    return at;
  }
  for (let depth = 0; at < text.length; at++) {
    if (text[at - 1] === '`') continue;
    if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  return undefined;
}

const tokenOf = (text: string, start: number, end: number, kind: Token['kind']): Token => ({
  kind,
  text: text.slice(start, end),
  start,
  end,
});

/** The first token at or after `from`, by the rules of Maude's own lexer. */
export function nextToken(text: string, from: number): Token {
  let start = from;
  while (classAt(text, start) === SPACE) start++;
  if (start >= text.length) return tokenOf(text, start, start, 'end');
  const first = text[start];
  if ((first === '*' || first === '-') && text[start + 1] === first && text[start + 2] === first) {
    const end = endOfComment(text, start);
    return tokenOf(text, start, end ?? text.length, end === undefined ? 'open-comment' : 'comment');
  }
  if (PUNCTUATION.includes(first)) return tokenOf(text, start, start + 1, 'word');
  const end = endOfIdentifier(text, start);
  return tokenOf(text, start, Math.max(end, start + 1), end > start ? 'word' : 'stray');
}

/**
 * The end of the LaTeX that starts at `start`, after `latex (`. Maude reads it by other rules, with
 * no comments or strings. It ends at the closing parenthesis, or at a character that it cannot hold.
 */
export function endOfLatex(text: string, start: number): number {
  const piece = /\\(?:(?:[bB]igg?[lr]?|left|right)?[(){}])?|[\t\n\f !#-~]/y;
  let [braces, parentheses] = [0, 1];
  for (let at = start; ; at = piece.lastIndex) {
    piece.lastIndex = at;
    const found = piece.exec(text)?.[0];
    if (found === '{') braces++;
    else if (found === '}') braces--;
    else if (found === '(' && braces === 0) parentheses++;
    else if (!found || (found === ')' && braces === 0 && --parentheses === 0)) return at;
  }
}

/** The first token at or after `from` that Maude would not skip. */
export function nextWord(text: string, from: number): Token {
  let token = nextToken(text, from);
  while (token.kind === 'comment' || token.kind === 'stray') token = nextToken(text, token.end);
  return token;
}

export function* tokensOf(text: string): Generator<Token> {
  for (let token = nextToken(text, 0); token.kind !== 'end'; token = nextToken(text, token.end)) {
    yield token;
  }
}

/** The text with all but its words turned to spaces. Every word keeps its offset and its line. */
export function blankComments(text: string): string {
  let result = '';
  let copied = 0;
  for (const token of tokensOf(text)) {
    if (token.kind === 'word') continue;
    result += text.slice(copied, token.start) + token.text.replace(/[^\n]/g, ' ');
    copied = token.end;
  }
  // Maude counts a form feed as a new line, and editors do not.
  return (result + text.slice(copied)).replaceAll('\f', ' ');
}

/** The text with plain spaces between its tokens, each at the offset that it had. */
export function plainSpaces(text: string): string {
  if (!WIDE_SPACE.test(text)) return text;
  const wide = new RegExp(WIDE_SPACE, 'g');
  let result = '';
  for (const token of tokensOf(text)) {
    result += text.slice(result.length, token.start).replace(wide, ' ') + token.text;
  }
  return result + text.slice(result.length).replace(wide, ' ');
}

export function hasOpenComment(text: string): boolean {
  if (!/(?:\*\*\*|---)[ \t\r)]*\(/.test(text)) return false;
  for (const token of tokensOf(text)) if (token.kind === 'open-comment') return true;
  return false;
}

/** The depth of parentheses after `word`. */
export function nest(depth: number, word: string): number {
  if (word === '(') return depth + 1;
  return word === ')' ? Math.max(0, depth - 1) : depth;
}

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** The words that close a module or a view. */
export const END_KEYWORDS = wordSet(
  'endfm endm endsm endom endo jbo endth endfth endsth endoth endv',
);

/** The words that, after a full stop, make it the end of a statement. */
export const DECLARATION_KEYWORDS = wordSet(`
  pr protecting ex extending us using inc including gb generated-by sort sorts subsort subsorts
  op ops var vars mb cmb eq cq ceq rl crl sd csd strat strats msg msgs class subclass subclasses
  ${[...END_KEYWORDS].join(' ')}`);
