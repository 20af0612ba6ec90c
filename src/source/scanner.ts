import { blankComments, nextToken, nextWord, wordSet, type Token } from './lexer.js';
import {
  MODULE_KEYWORDS,
  nest,
  scanModule,
  startsModule,
  type ScannedModule,
} from './scan-module.js';

/** What a source file holds at its top level. Each item starts at an offset in the text. */
export type Item =
  | ScannedModule
  | { readonly kind: 'load'; readonly start: number; readonly name: string; readonly once: boolean }
  | {
      readonly kind: 'command';
      readonly start: number;
      readonly keyword: string;
      readonly text: string;
    }
  | {
      readonly kind: 'full-maude';
      readonly start: number;
      readonly keyword: string;
      readonly name: string;
    }
  | {
      readonly kind: 'flaw';
      readonly start: number;
      readonly message: string;
      readonly hidesModule: boolean;
    };

const ENDS = wordSet('eof quit q');
const LOADS = wordSet('load sload in');
const LINE_COMMANDS = wordSet('ls ll cd pushd popd pwd');
/** Commands made of keywords end at their first full stop; the others at one that ends a line. */
const KEYWORD_COMMANDS = wordSet('set do cont continue resume abort step where');
const COMMANDS = wordSet(`
  select show parse norm normalize red reduce cred creduce sred sreduce rew rewrite erew erewrite
  frew frewrite srew srewrite dsrew dsrewrite check loop nar narrow xg-narrow vu-narrow fvu-narrow
  get variant filtered irred irredundant match xmatch search smt-search unify test trace break
  print debug ${[...KEYWORD_COMMANDS].join(' ')}`);

const FULL_NAMES: ReadonlyMap<string, string> = new Map([
  ['red', 'reduce'],
  ['rew', 'rewrite'],
  ['frew', 'frewrite'],
  ['erew', 'erewrite'],
  ['srew', 'srewrite'],
  ['dsrew', 'dsrewrite'],
  ['cont', 'continue'],
]);

interface Scanned {
  readonly item?: Item | undefined;
  readonly end: number;
}

/** Splits a source file as Maude would, up to its end, its `eof` or its `quit`. */
export function scan(text: string): Item[] {
  const items: Item[] = [];
  let quietUntil = 0;
  for (let token = nextWord(text, 0); token.kind !== 'end' && !ENDS.has(token.text);) {
    const scanned = scanItem(text, token);
    if (scanned?.item) items.push(scanned.item);
    if (!scanned && token.start >= quietUntil) {
      items.push(
        flaw(token, `skipped "${token.text.slice(0, 40)}", which starts no module or command`),
      );
      quietUntil = endOfLine(text, token.end);
    }
    token = nextWord(text, scanned?.end ?? token.end);
  }
  return items;
}

function flaw({ start }: Token, message: string, hidesModule = false): Item {
  return { kind: 'flaw', start, message, hidesModule };
}

function endOfLine(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end;
}

function scanItem(text: string, token: Token): Scanned | undefined {
  const { text: word, start } = token;
  if (token.kind === 'open-comment') {
    const hidesModule = /^[ \t]*[fso]?mod\s+\S+\s+is\s/m.test(word);
    return { item: flaw(token, 'this comment is never closed', hidesModule), end: token.end };
  }
  if (MODULE_KEYWORDS.has(word)) {
    const item = scanModule(text, token);
    return { item, end: item.end };
  }
  if (LOADS.has(word) || LINE_COMMANDS.has(word)) {
    const end = endOfLine(text, token.end);
    const rest = text.slice(token.end, end).trim();
    if (!LOADS.has(word))
      return { item: { kind: 'command', start, keyword: word, text: rest }, end };
    return { item: { kind: 'load', start, name: fileName(rest), once: word === 'sload' }, end };
  }
  if (word === '(') return scanParenthesised(text, token);
  if (word === '{') return scanCommand(text, token);
  return COMMANDS.has(word) ? scanCommand(text, token) : undefined;
}

/** A name is quoted, or ends at the first space that no backslash escapes. */
function fileName(rest: string): string {
  if (rest.startsWith('"')) return rest.slice(1).split(/["\t]/)[0];
  return rest.split(/(?<!\\)[ \t]/)[0].replace(/\\([ "\\])/g, '$1');
}

function scanCommand(text: string, first: Token): Scanned {
  let depth = 0;
  let token = nextWord(text, first.end);
  for (; token.kind === 'word' && !startsModule(text, token); token = nextWord(text, token.end)) {
    depth = nest(depth, token.text);
    if (depth > 0 || !token.text.endsWith('.')) continue;
    if (!KEYWORD_COMMANDS.has(first.text) && !endsLine(text, token)) continue;
    const keyword = FULL_NAMES.get(first.text) ?? first.text;
    const body = blankComments(text.slice(first.end, token.end - 1)).trim();
    return { item: { kind: 'command', start: first.start, keyword, text: body }, end: token.end };
  }
  const cause = depth > 0 ? 'has a parenthesis that is never closed' : 'lacks its full stop';
  return { item: flaw(first, `this ${first.text} command ${cause}`), end: token.start };
}

function endsLine(text: string, token: Token): boolean {
  const next = nextToken(text, token.end);
  return next.kind !== 'word' || text.slice(token.end, next.start).includes('\n');
}

/** Text in parentheses is input for Full Maude, or for another program that runs in Maude's loop. */
function scanParenthesised(text: string, open: Token): Scanned {
  const first = nextWord(text, open.end);
  let token = first;
  for (let depth = 1; token.kind === 'word'; token = nextWord(text, token.end)) {
    if ((depth = nest(depth, token.text)) === 0) break;
  }
  if (token.kind !== 'word') {
    return { item: flaw(open, 'this parenthesis is never closed'), end: token.start };
  }
  // Extensions of Full Maude have kinds of module of their own, such as `tomod`.
  if (!MODULE_KEYWORDS.has(first.text) && !/mod$/.test(first.text)) return { end: token.end };
  const name = nextWord(text, first.end).text;
  return {
    item: { kind: 'full-maude', start: open.start, keyword: first.text, name },
    end: token.end,
  };
}
