import type { Signature } from '../../term/signature.js';
import type { Sort } from '../../term/types.js';
import type { Candidate, ListedState, Listing } from './listing.js';
import { escaped, TRANSITIONS } from './pasted.js';
import { Tokens, type SavedText } from './saved-text.js';

/** What the module calls the parts of a counterexample. */
export interface Vocabulary {
  /** The operators that hold a prefix and a loop: `counterexample` and `witness`. */
  readonly lassos: readonly string[];
  readonly deadlock: string;
  readonly stateKind: Sort | undefined;
}

/** A transition under `set print mixfix off`. */
export const PREFIX_TRANSITION = '`{_`,_`}';

/** Each `counterexample(...)` or `witness(...)` that is a command's result, or that starts a line. */
export function findCounterexamples(
  saved: SavedText,
  signature: Signature,
  vocabulary: Vocabulary,
): Candidate[] {
  const [counterexample, witness] = vocabulary.lassos.map(escaped);
  // A module may have a `witness` of its own, which holds something else.
  const name = `(?:${counterexample}|${witness}(?=\\s*\\(${TRANSITIONS}))`;
  const start = new RegExp(`^\\f?(?:result [^:]{1,200}:\\s+|[ \\t]*)${name}\\s*\\(`, 'gm');
  return [...saved.text.matchAll(start)].map((found) => ({
    at: found.index,
    read: () => {
      const tokens = new Tokens(saved, found.index + found[0].length);
      return readLists(tokens, vocabulary, bracesPair(signature));
    },
  }));
}

/** False if some operator has a brace without its partner, so that braces cannot be counted. */
function bracesPair({ operators }: Signature): boolean {
  return operators.every(({ syntax }) => {
    let depth = 0;
    for (const token of syntax) {
      if (token === '{') depth++;
      else if (token === '}' && --depth < 0) return false;
    }
    return depth === 0;
  });
}

/** Reads the prefix and the loop. Their states go to Maude one by one, so that an error names one. */
function readLists(tokens: Tokens, vocabulary: Vocabulary, countBraces: boolean): Listing {
  const states: ListedState[] = [];
  let loop: number | undefined;
  for (let depth = 0; depth > 0 || tokens.token !== ')';) {
    if (tokens.token === '{' || tokens.token === PREFIX_TRANSITION) {
      states.push(readTransition(tokens, states.length, vocabulary, countBraces));
    } else if (tokens.accept('(')) depth++;
    else if (tokens.accept(')')) {
      depth--;
      if (tokens.token.startsWith('.')) tokens.advance();
    } else if (depth === 0 && loop === undefined && tokens.accept(',')) loop = states.length;
    else if (!(tokens.accept('nil') || tokens.accept('__') || (depth > 0 && tokens.accept(',')))) {
      const where = states.length === 0 ? 'before state 0' : `after state ${states.length - 1}`;
      throw tokens.unexpected('a transition {state, rule}', where);
    }
  }
  if (loop === undefined || loop === states.length) {
    throw tokens.saved.error(
      tokens.at,
      `the counterexample has no loop after ${states.length} states`,
    );
  }
  return { states, loop };
}

function readTransition(
  tokens: Tokens,
  index: number,
  { deadlock, stateKind }: Vocabulary,
  countBraces: boolean,
): ListedState {
  const { saved } = tokens;
  const where = `in state ${index}`;
  const mixfix = tokens.advance() === '{';
  if (!mixfix) tokens.expect('(', where);
  const { at } = tokens;
  let [parentheses, braces, comma] = [0, 0, -1];
  /** The tokens since the last comma, less parentheses and sort annotations. */
  let rule: string[] = [];
  const namesRule = (): boolean =>
    rule.length === 1 && (rule[0].startsWith("'") || ['unlabeled', deadlock].includes(rule[0]));
  for (; ; tokens.advance()) {
    const { token } = tokens;
    if (parentheses === 0 && token === (mixfix ? '}' : ')')) {
      if (!mixfix || (countBraces ? braces === 0 : namesRule())) break;
    }
    if (token === '' || (token === ')' && parentheses === 0)) {
      throw tokens.unexpected('the end of the transition', where);
    }
    if (token === '(') parentheses++;
    else if (token === ')') parentheses--;
    else if (parentheses === 0 && countBraces && token === '{') braces++;
    else if (parentheses === 0 && countBraces && token === '}') braces--;
    else if (parentheses === 0 && braces === 0 && token === ',') [comma, rule] = [tokens.at, []];
    else if (!token.startsWith('.')) rule.push(token);
  }
  if (comma < 0 || rule.length === 0) throw tokens.unexpected('a comma and a rule name', where);
  tokens.advance();
  return {
    at,
    text: saved.text.slice(at, comma),
    kind: stateKind,
    label: namesRule() && rule[0].startsWith("'") ? rule[0].slice(1) : undefined,
    deadlock: namesRule() && rule[0] === deadlock,
  };
}
