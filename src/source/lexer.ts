/** A piece of Maude text. A `stray` is a character that Maude skips, such as an unmatched quote. */
export interface Token {
  readonly kind: 'word' | 'comment' | 'open-comment' | 'stray' | 'end';
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const SPACE = ' \t\n\r\f';
const PUNCTUATION = '()[]{},';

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

/** The end of the ordinary character or the string at `at`, or `at` if there is neither. */
function endOfOrdinary(text: string, at: number): number {
  if (at >= text.length) return at;
  const char = text[at];
  if (char === '"') return endOfString(text, at);
  return isControl(char) || ' `_'.includes(char) || PUNCTUATION.includes(char) ? at : at + 1;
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
  while (text[at] === ' ' || text[at] === '\t' || text[at] === '\r') at++;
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

/** The first token at or after `from`, by the rules of Maude's own lexer. */
export function nextToken(text: string, from: number): Token {
  let start = from;
  while (start < text.length && SPACE.includes(text[start])) start++;
  const upTo = (end: number, kind: Token['kind']): Token => {
    return { kind, text: text.slice(start, end), start, end };
  };
  if (start >= text.length) return upTo(start, 'end');
  if (text.startsWith('***', start) || text.startsWith('---', start)) {
    const end = endOfComment(text, start);
    return end === undefined ? upTo(text.length, 'open-comment') : upTo(end, 'comment');
  }
  if (PUNCTUATION.includes(text[start])) return upTo(start + 1, 'word');
  const end = endOfIdentifier(text, start);
  return end > start ? upTo(end, 'word') : upTo(start + 1, 'stray');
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

export function hasOpenComment(text: string): boolean {
  if (!/(?:\*\*\*|---)[ \t\r]*\(/.test(text)) return false;
  for (const token of tokensOf(text)) if (token.kind === 'open-comment') return true;
  return false;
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
