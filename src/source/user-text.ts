import { excerptOf, SliceError } from '../errors.js';
import { DECLARATION_KEYWORDS, tokensOf, type Token } from './lexer.js';

/** The tokens that Maude would read in `text`. Comments are left out. */
export function tokenize(text: string): string[] {
  const words: string[] = [];
  for (const token of tokensOf(text)) if (token.kind === 'word') words.push(token.text);
  return words;
}

/**
 * A user's term, fit to be put in a command or a statement. Inside parentheses no full stop ends
 * anything. `what` names the text in an error: "the term", "the pattern".
 */
export function termText(text: string, what: string): string {
  return `(${oneLine(text, what, false)})`;
}

/**
 * A user's condition, fit to be put in a command or a statement. Maude allows no parentheses around
 * a condition, so a full stop that could end either is refused.
 */
export function conditionText(text: string, what: string): string {
  return oneLine(text, what, true);
}

/** The text on one line, without comments, once its parentheses and strings are known to close. */
function oneLine(text: string, what: string, exposed: boolean): string {
  const refuse = (cause: string): never => {
    throw new SliceError('bad-input', `${what} ${cause}`, { excerpt: excerptOf(text) });
  };
  let line = '';
  let depth = 0;
  let previous: Token | undefined;
  const afterStop = (): boolean => exposed && depth === 0 && !!previous?.text.endsWith('.');
  for (const token of tokensOf(text)) {
    if (token.kind === 'comment') continue;
    if (token.kind === 'open-comment') refuse('opens a comment that is never closed');
    if (token.kind === 'stray') refuse(describeStray(token.text));
    if (afterStop() && DECLARATION_KEYWORDS.has(token.text))
      refuse('has a full stop that ends it early');
    if (token.text === '(') depth++;
    if (token.text === ')' && --depth < 0) refuse('closes a parenthesis that it did not open');
    if (previous && previous.end < token.start) line += ' ';
    // Only a string can hold a line end, after a backslash, and Maude drops the two.
    line += token.text.replaceAll('\\\n', '');
    previous = token;
  }
  if (!previous) refuse('is empty');
  if (depth > 0) refuse('has a parenthesis that is never closed');
  if (afterStop()) refuse('must not end with a full stop');
  return line;
}

function describeStray(char: string): string {
  if (char === '"') return 'has a string that is never closed';
  if (char === '`') return 'has a backquote that escapes nothing';
  return `has a control character (code ${char.charCodeAt(0)})`;
}
