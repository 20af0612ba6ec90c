import { unescapeLatin1 } from './decode.js';
import { fragmentParentheses, opensModule, scanFullMaudeModule } from './full-maude.js';
import { blankComments, nest, nextToken, nextWord, wordSet, type Token } from './lexer.js';
import {
  MODULE_KEYWORDS,
  scanModule,
  startsLine,
  startsModule,
  type ScannedModule,
} from './scan-module.js';

export interface ScannedCommand {
  readonly kind: 'command';
  readonly start: number;
  readonly end: number;
  /** In full: `reduce` for `red`, `rewrite` for `rew`. */
  readonly keyword: string;
  /** What stands between the keyword and the full stop, bounds and `in M :` too, without comments. */
  readonly text: string;
}

export interface ScannedLoad {
  readonly kind: 'load';
  readonly start: number;
  readonly name: string;
  readonly once: boolean;
}

/** What a source file holds at its top level. Each item starts at an offset in the text. */
export type Item =
  | ScannedModule
  | ScannedCommand
  | ScannedLoad
  | {
      readonly kind: 'flaw';
      readonly start: number;
      readonly message: string;
      readonly hidesModule: boolean;
    };

const ENDS = wordSet('eof quit q');
const LOADS = wordSet('load sload in');
/** These take the rest of their line. */
const LINE_COMMANDS = wordSet('ls ll cd pushd');
const BARE_COMMANDS = wordSet('popd pwd');
/** Commands made of keywords end at their first full stop; the others at one that ends a line. */
const KEYWORD_COMMAND =
  /^(set|cont|continue|resume|abort|step|where|show (path|search|modules|views))\b/;
const RUNS = `red reduce cred creduce sred sreduce rew rewrite erew erewrite frew frewrite srew
  srewrite dsrew dsrewrite search`;
const RUN_COMMANDS = wordSet(RUNS);
const COMMANDS = wordSet(`${RUNS}
  select show parse norm normalize check loop nar narrow xg-narrow vu-narrow fvu-narrow get variant
  filtered irred irredundant match xmatch smt-search unify test trace break print debug dump set do
  cont continue resume abort step where {`);

const FULL_NAMES: ReadonlyMap<string, string> = new Map([
  ['red', 'reduce'],
  ['rew', 'rewrite'],
  ['frew', 'frewrite'],
  ['erew', 'erewrite'],
  ['srew', 'srewrite'],
  ['dsrew', 'dsrewrite'],
  ['cont', 'continue'],
]);

export const fullName = (keyword: string): string => FULL_NAMES.get(keyword) ?? keyword;

interface Scanned {
  readonly item?: Item | undefined;
  readonly end: number;
}

/**
 * Splits a source file as Maude would, up to its end, its `eof` or its `quit`. With `pastEnd`, it
 * goes on after those, where people keep commands among prose.
 */
export function scan(text: string, { pastEnd = false } = {}): Item[] {
  const items: Item[] = [];
  let quietUntil = 0;
  let token = nextWord(text, 0);
  while (token.kind !== 'end' && !ENDS.has(token.text)) {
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
  while (pastEnd && token.kind !== 'end') {
    const scanned = token.kind === 'word' ? scanAmongProse(text, token) : undefined;
    if (scanned?.item) items.push(scanned.item);
    const end = scanned?.end ?? (token.kind === 'comment' ? token.end : token.start);
    token = nextToken(text, endOfLine(text, end));
  }
  return items;
}

/** The item that starts at `token`, if it is whole and cannot be a sentence. */
export function scanAmongProse(text: string, token: Token): Scanned | undefined {
  if (token.text === 'in') return undefined;
  if (MODULE_KEYWORDS.has(token.text) && !startsModule(text, token)) return undefined;
  const scanned = scanItem(text, token, true);
  const item = scanned?.item;
  return !item || item.kind === 'flaw' || (item.kind === 'module' && item.flaw && !item.fullMaude)
    ? undefined
    : scanned;
}

function flaw({ start }: Token, message: string, hidesModule = false): Item {
  return { kind: 'flaw', start, message, hidesModule };
}

function endOfLine(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end;
}

function scanItem(text: string, token: Token, amongProse = false): Scanned | undefined {
  const { text: word, start } = token;
  if (token.kind === 'open-comment') {
    const hidesModule = /^[ \t]*[fso]?mod\s+\S+\s+is\s/m.test(word);
    return { item: flaw(token, 'this comment is never closed', hidesModule), end: token.end };
  }
  if (MODULE_KEYWORDS.has(word)) {
    const item = scanModule(text, token);
    return { item, end: item.end };
  }
  if (BARE_COMMANDS.has(word)) {
    const { end } = token;
    return { item: { kind: 'command', start, end, keyword: word, text: '' }, end };
  }
  if (LOADS.has(word) || LINE_COMMANDS.has(word)) {
    const end = endOfLine(text, token.end);
    const rest = text.slice(token.end, end).trim();
    if (!LOADS.has(word))
      return { item: { kind: 'command', start, end, keyword: word, text: rest }, end };
    return { item: { kind: 'load', start, name: fileName(rest), once: word === 'sload' }, end };
  }
  if (word === '(') return scanParenthesised(text, token);
  return COMMANDS.has(word) ? scanCommand(text, token, amongProse) : undefined;
}

/** A name is quoted, or ends at the first space that no backslash escapes. */
export function fileName(rest: string): string {
  if (rest.startsWith('"')) return unescapeLatin1(rest.slice(1).split(/["\t]/)[0]);
  return rest.split(/(?<!\\)[ \t]/)[0].replace(/\\([ "\\])/g, '$1');
}

function scanCommand(text: string, first: Token, amongProse: boolean): Scanned {
  let depth = 0;
  let token = nextWord(text, first.end);
  const endsAtOnce = KEYWORD_COMMAND.test(`${first.text} ${token.text}`);
  for (; token.kind === 'word' && !startsModule(text, token); token = nextWord(text, token.end)) {
    if (amongProse && RUN_COMMANDS.has(token.text) && startsLine(text, token)) break;
    depth = nest(depth, token.text);
    if (depth > 0 || !token.text.endsWith('.')) continue;
    if (!endsAtOnce && !endsLine(text, token)) continue;
    if (amongProse && token.text !== '.') break;
    const { start } = first;
    const { end } = token;
    const body = blankComments(text.slice(first.end, end - 1)).trim();
    const keyword = fullName(first.text);
    return { item: { kind: 'command', start, end, keyword, text: body }, end };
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
  let [last, token] = [first, first];
  for (let depth = 1; token.kind === 'word'; [last, token] = [token, nextWord(text, token.end)]) {
    if ((depth = nest(depth, token.text)) === 0) break;
  }
  if (token.kind !== 'word') {
    return { item: flaw(open, 'this parenthesis is never closed'), end: token.start };
  }
  const { end } = token;
  if (opensModule(first.text)) return { item: scanFullMaudeModule(text, first, end), end };
  if (last.text !== '.' || !/^[a-z][a-z-]*$/.test(first.text)) return { end };
  const body = blankComments(text.slice(first.end, last.start)).split('');
  for (const at of fragmentParentheses(text, { start: first.end, end: last.start }))
    body[at - first.end] = ' ';
  const keyword = fullName(first.text);
  const item = { kind: 'command', start: open.start, end, keyword } as const;
  return { item: { ...item, text: body.join('').trim() }, end };
}
