import {
  DECLARATION_KEYWORDS,
  END_KEYWORDS,
  endOfLatex,
  nest,
  nextToken,
  nextWord,
  wordSet,
  type Span,
  type Token,
} from './lexer.js';

/** An equation, rule, membership axiom or strategy definition, by its offsets in the file. */
export interface ScannedStatement {
  readonly definesStrategy: boolean;
  readonly start: number;
  readonly end: number;
  /** Where a tag goes: into the `metadata` string, into the attribute list, or into a new list. */
  readonly slot: { readonly at: number; readonly into: 'string' | 'list' | 'statement' };
}

/** Something wrong with the text at an offset. */
export interface Flaw {
  readonly at: number;
  readonly message: string;
  /** True if the text is right, but only for Full Maude. */
  readonly unsupported?: boolean;
}

/** A module, theory or view. */
export interface ScannedModule {
  readonly kind: 'module';
  readonly keyword: string;
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** The words of its header and imports, among which are the modules and views that it needs. */
  readonly mentions: ReadonlySet<string>;
  readonly statements: readonly ScannedStatement[];
  /** Offsets at which Maude, misled by a syntax error, could leave the module and take the text for commands. */
  readonly checkpoints: readonly number[];
  /** What Maude is not given: comments and stray characters. */
  readonly blanks: readonly Span[];
  /** Whether it declares a name that is also an attribute of statements, such as `print`. */
  readonly namesAttribute: boolean;
  /** Set for a module in Full Maude's parentheses: the offsets of those that Core Maude does not take. */
  readonly fullMaude?: { readonly parentheses: readonly number[] };
  /** Set if the module is never closed, or cannot be given to Maude for another reason. */
  readonly flaw: Flaw | undefined;
}

export const MODULE_KEYWORDS = wordSet('fmod mod smod omod obj th fth sth oth view make');

const IMPORTS = wordSet('pr protecting ex extending us using inc including gb generated-by');
const OPERATORS = wordSet('op ops msg msgs');
const VARIABLES = wordSet('var vars');
const FLAGS = wordSet('owise otherwise nonexec variant narrowing dnt');
const ATTRIBUTE_IN_NAME = new RegExp(
  `(?:^|_|\`.)(?:${[...FLAGS].join('|')}|print|label|metadata)(?:$|[_\`])`,
);
/** Maude does not see that text is LaTeX while it recovers from an error, and this would mislead it. */
const MISLEADING = /(?:\*\*\*|---)[ \t\r)]*\(|(?<![^\s()[\]{},])(?:end[a-z]+|jbo)\b/;

/** The words that Maude waits for, in order, before a full stop can end each kind of statement. */
const SEPARATORS: ReadonlyMap<string, readonly string[]> = new Map([
  ['eq', ['=']],
  ['ceq', ['=', 'if']],
  ['cq', ['=', 'if']],
  ['rl', ['=>']],
  ['crl', ['=>', 'if']],
  ['mb', [':']],
  ['cmb', [':', 'if']],
  ['sd', [':=']],
  ['csd', [':=', 'if']],
]);

export function startsLine(text: string, token: Token): boolean {
  let at = token.start - 1;
  while (text[at] === ' ' || text[at] === '\t') at--;
  return at < 0 || text[at] === '\n';
}

/** Whether a line starts here with `fmod NAME is` or the like. A quoted name is a meta-term's. */
export function startsModule(text: string, token: Token): boolean {
  if (!MODULE_KEYWORDS.has(token.text) || !startsLine(text, token)) return false;
  const name = nextWord(text, token.end);
  return !name.text.startsWith("'") && ['is', '{', 'from'].includes(nextWord(text, name.end).text);
}

/** Finds the extent and the statements of the module that `keyword` opens. */
export function scanModule(text: string, keyword: Token): ScannedModule {
  return new ModuleScanner(text, keyword).scan();
}

class ModuleScanner {
  private readonly name: string;
  private readonly mentions = new Set<string>();
  private readonly statements: ScannedStatement[] = [];
  private readonly checkpoints: number[] = [];
  private readonly blanks: Span[] = [];
  private namesAttribute = false;
  private inBrackets = false;
  private token: Token;
  private flaw: Flaw | undefined;
  /** Where to go on after a flaw. */
  private resume: number | undefined;

  constructor(
    private readonly text: string,
    private readonly keyword: Token,
  ) {
    this.token = this.wordFrom(keyword.end);
    this.name = this.token.kind === 'word' ? this.advance().text : '';
  }

  scan(): ScannedModule {
    const flat = this.keyword.text === 'view' || this.keyword.text === 'make';
    this.header();
    while (!this.flaw && !this.atEnd()) {
      if (this.atOutside()) this.unclosed();
      else if (flat) this.mapping();
      else if (SEPARATORS.has(this.token.text)) this.statement();
      else this.declaration();
    }
    const { name, mentions, statements, checkpoints, blanks, namesAttribute, flaw } = this;
    const { text: keyword, start } = this.keyword;
    const end = this.resume ?? (this.atEnd() ? this.token.end : this.token.start);
    return {
      kind: 'module',
      keyword,
      name,
      start,
      end,
      mentions,
      statements,
      checkpoints,
      blanks,
      namesAttribute,
      flaw,
    };
  }

  private advance(): Token {
    const token = this.token;
    this.token = this.wordFrom(token.end);
    return token;
  }

  private wordFrom(from: number): Token {
    let token = nextToken(this.text, from);
    while (token.kind === 'comment' || token.kind === 'stray') {
      this.blanks.push(token);
      token = nextToken(this.text, token.end);
    }
    return token;
  }

  /** As `advance`, where the attributes of an operator may stand. A `latex` attribute is one word. */
  private advanceInAttributes(): Token {
    const token = this.advance();
    if (token.text === '[' || token.text === ']') this.inBrackets = token.text === '[';
    if (!this.inBrackets || token.text !== 'latex' || this.token.text !== '(') return token;
    const start = this.token.end;
    const end = endOfLatex(this.text, start);
    if (this.text[end] !== ')') {
      const cause = end < this.text.length ? `cannot hold ${this.text[end]}` : 'is never closed';
      this.flaw ??= { at: token.start, message: `syntax error: a latex attribute ${cause}` };
      return token;
    }
    if (MISLEADING.test(this.text.slice(start, end))) this.blanks.push({ start, end });
    this.token = this.wordFrom(end + 1);
    return token;
  }

  /** A view may map an operator to a meta-term that has `endfm` in it. */
  private atEnd(): boolean {
    const { text } = this.token;
    return this.keyword.text === 'view' ? text === 'endv' : END_KEYWORDS.has(text);
  }

  private atOutside(): boolean {
    return this.token.kind !== 'word' || startsModule(this.text, this.token);
  }

  private unclosed(): void {
    this.resume = this.token.start;
    this.flaw =
      this.token.kind === 'open-comment'
        ? { at: this.token.start, message: 'this comment is never closed' }
        : { at: this.keyword.start, message: `${this.keyword.text} ${this.name} is never closed` };
  }

  private header(): void {
    while (!this.atOutside() && !DECLARATION_KEYWORDS.has(this.token.text)) {
      if (this.token.text.endsWith('.')) break;
      const { text } = this.advanceInAttributes();
      if (text === 'is') break;
      this.mentions.add(text);
    }
    // One word more, since Maude may need it to see that the header is wrong.
    if (!this.atEnd() && !this.atOutside()) this.checkpoints.push(this.token.end);
  }

  /** A word in the body of a view. */
  private mapping(): void {
    const { text, end } =
      this.keyword.text === 'make' ? this.advanceInAttributes() : this.advance();
    this.mentions.add(text);
    if (text.endsWith('.') && !this.atEnd()) {
      // Maude needs the next keyword to see that the full stop ends a term.
      this.checkpoints.push(DECLARATION_KEYWORDS.has(this.token.text) ? this.token.end : end);
    }
  }

  /** Anything but a statement. Maude forgives these a missing full stop. */
  private declaration(): void {
    const first = this.advance();
    let naming = OPERATORS.has(first.text);
    let depth = 0;
    let previous = first;
    while (this.token.kind === 'word') {
      const { text, end } = this.token;
      if (naming && text === ':' && depth === 0 && previous !== first) naming = false;
      const stopped = previous.text.endsWith('.') && depth === 0;
      if (stopped && startsModule(this.text, this.token)) return;
      if (END_KEYWORDS.has(text)) {
        if (!naming || stopped) return;
        this.checkpoints.push(end);
      } else if (!naming && depth === 0 && DECLARATION_KEYWORDS.has(text)) {
        if (stopped || (SEPARATORS.has(text) && startsLine(this.text, this.token))) return;
      }
      if (IMPORTS.has(first.text)) this.mentions.add(text.replace(/\.$/, ''));
      if (naming || VARIABLES.has(first.text)) this.namesAttribute ||= ATTRIBUTE_IN_NAME.test(text);
      depth = nest(depth, text);
      previous = naming ? this.advance() : this.advanceInAttributes();
    }
  }

  private statement(): void {
    const words = [this.advance()];
    const awaited = [...(SEPARATORS.get(words[0].text) ?? [])];
    let depth = 0;
    let lastSeparator = 0;
    let firstEnd: Token | undefined;
    for (;;) {
      const previous = words[words.length - 1].text;
      const stopped = previous.endsWith('.');
      const { text, kind } = this.token;
      const whole = awaited.length === 0 && (previous !== '.' || words.length > lastSeparator + 2);
      if (stopped && depth === 0 && DECLARATION_KEYWORDS.has(text)) {
        if (whole) break;
        if (END_KEYWORDS.has(text)) return this.runaway(words[0], awaited[0], 0, this.token);
      }
      const between = stopped || END_KEYWORDS.has(previous);
      if (kind !== 'word' || (between && startsModule(this.text, this.token))) {
        const closed = !firstEnd && ((stopped && whole && depth === 0) || kind === 'open-comment');
        return closed ? this.unclosed() : this.runaway(words[0], awaited[0], depth, firstEnd);
      }
      if (END_KEYWORDS.has(text)) {
        this.checkpoints.push(this.token.end);
        firstEnd ??= this.token;
      }
      if (depth === 0 && text === awaited[0] && words.length > lastSeparator + 1) {
        awaited.shift();
        lastSeparator = words.length;
      }
      depth = nest(depth, text);
      words.push(this.advance());
    }
    const [{ start, text: keyword }] = words;
    const { end } = words[words.length - 1];
    this.statements.push({
      definesStrategy: keyword.endsWith('sd'),
      start,
      end,
      slot: findSlot(words, lastSeparator),
    });
  }

  private runaway(first: Token, awaited: string | undefined, depth: number, end?: Token): void {
    const lack = awaited ? `lacks its "${awaited}"` : 'lacks its full stop';
    const cause = depth > 0 ? 'has a parenthesis that is never closed' : lack;
    this.flaw = {
      at: first.start,
      message: `this statement ${cause}, so ${this.keyword.text} ${this.name} is never closed`,
    };
    this.resume = end?.end ?? this.token.start;
  }
}

/** Brackets at the end of a statement may hold its attributes, or be part of its last term. */
function findSlot(words: readonly Token[], lastSeparator: number): ScannedStatement['slot'] {
  const stop = words[words.length - 1];
  const plain = { at: stop.end - 1, into: 'statement' } as const;
  const close = words.length - 2;
  if (stop.text !== '.' || words[close].text !== ']') return plain;
  const open = words.findLastIndex(({ text }) => text === '[');
  if (open <= lastSeparator + 1 || open + 1 === close) return plain;
  let slot: ScannedStatement['slot'] = { at: words[open].end, into: 'list' };
  let printing = false;
  for (let i = open + 1; i < close; i++) {
    const { text } = words[i];
    if (text === 'metadata' && words[i + 1].text.startsWith('"')) {
      slot = { at: words[++i].start + 1, into: 'string' };
    } else if (text === 'label' && i + 1 < close) i++;
    else if (text === 'print') printing = true;
    else if (!FLAGS.has(text) && !(printing && !'()]'.includes(text))) return plain;
  }
  return slot;
}
