import { nest, nextWord, wordSet, type Span, type Token } from './lexer.js';
import { MODULE_KEYWORDS, scanModule, type Flaw, type ScannedModule } from './scan-module.js';

/** Module expressions that only Full Maude has. Each is followed by `[n]`. */
const EXPRESSIONS = wordSet('TUPLE POWER');
const RELATIONS = wordSet(':= = =>');
const BEFORE_FRAGMENT = wordSet('if /\\ that s.t.');
const AFTER_FRAGMENT = wordSet('/\\ . [');

/** Extensions of Full Maude have kinds of module of their own, such as `tomod`. */
export const opensModule = (word: string): boolean =>
  MODULE_KEYWORDS.has(word) || /^[a-z]+mod$/.test(word);

function wordsIn(text: string, { start, end }: Span): Token[] {
  const words: Token[] = [];
  for (let at = nextWord(text, start); at.kind === 'word' && at.start < end;) {
    words.push(at);
    at = nextWord(text, at.end);
  }
  return words;
}

/** The offsets of the parentheses around whole fragments of a condition, as in `if (X := t)`. */
export function fragmentParentheses(text: string, span: Span): number[] {
  const words = wordsIn(text, span);
  const offsets: number[] = [];
  let [depth, open, related] = [0, 0, false];
  words.forEach(({ text: word, start }, i) => {
    if (depth === 0 && word === '(') [open, related] = [i, false];
    if (depth === 1 && RELATIONS.has(word)) related = true;
    const closes = depth === 1 && word === ')';
    depth = nest(depth, word);
    if (!closes || !related || !BEFORE_FRAGMENT.has(words[open - 1]?.text)) return;
    if (AFTER_FRAGMENT.has(words[i + 1]?.text ?? '.')) offsets.push(words[open].start, start);
  });
  return offsets;
}

/** The module between Full Maude's parentheses, as Core Maude takes it. `end` is after the closing one. */
export function scanFullMaudeModule(text: string, keyword: Token, end: number): ScannedModule {
  const module = scanModule(text.slice(0, end - 1), keyword);
  const parentheses = module.statements.flatMap((span) => fragmentParentheses(text, span));
  const flaw = foreignConstruct(text, module) ?? module.flaw;
  return { ...module, fullMaude: { parentheses }, flaw };
}

function foreignConstruct(text: string, module: ScannedModule): Flaw | undefined {
  const needs = (at: number, what: string): Flaw => ({
    at,
    message: `${module.name} needs Full Maude itself, for ${what}`,
    unsupported: true,
  });
  if (!MODULE_KEYWORDS.has(module.keyword)) return needs(module.start, module.keyword);
  const words = wordsIn(text, module);
  if (words[2]?.text === '(') return needs(words[2].start, 'its parameters in parentheses');
  const expression = words.find(
    (word, i) =>
      EXPRESSIONS.has(word.text) && module.mentions.has(word.text) && words[i + 1]?.text === '[',
  );
  return expression && needs(expression.start, `${expression.text}[n]`);
}
