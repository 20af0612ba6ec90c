import { nextWord, wordSet, type Span, type Token } from './lexer.js';
import { MODULE_KEYWORDS, scanModule, type Flaw, type ScannedModule } from './scan-module.js';

/** Module expressions that only Full Maude has. Each is followed by `[n]`. */
const EXPRESSIONS = wordSet('TUPLE POWER');
const OLD_PARAMETERS = new Map([
  ['(', 'parentheses'],
  ['[', 'square brackets'],
]);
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

/**
 * The offsets of the parentheses around whole fragments of a condition, or around several, as in
 * `if (X := t) /\ ((N : Nat) /\ N > 0)`. Those around a plain Boolean term stay.
 */
export function fragmentParentheses(text: string, span: Span): number[] {
  const words = wordsIn(text, span);
  const offsets: number[] = [];
  /** The parentheses that are open: whether each starts a fragment, and holds what only a fragment can. */
  const open: { start: number; leads: boolean; related: boolean; inside: number[] }[] = [];
  words.forEach(({ text: word, start }, i) => {
    const [before, after, inner] = [words[i - 1]?.text, words[i + 1]?.text ?? '.', open.at(-1)];
    if (word === '(') {
      const leads = inner
        ? inner.leads && ['(', '/\\'].includes(before)
        : BEFORE_FRAGMENT.has(before);
      open.push({ start, leads, related: false, inside: [] });
    } else if (inner && word === ')') {
      open.pop();
      const outer = open.at(-1);
      const ends = AFTER_FRAGMENT.has(after) || after === ')';
      if (!inner.leads || !inner.related || !ends) return;
      // An inner pair goes only if the pair around it does, or else it may hold the user's own `_=_`.
      if (outer) outer.related = true;
      (outer?.inside ?? offsets).push(inner.start, ...inner.inside, start);
    } else if (inner)
      inner.related ||= RELATIONS.has(word) || (word === ':' && words[i + 2]?.text === ')');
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
  const brackets = OLD_PARAMETERS.get(words[2]?.text);
  if (brackets) return needs(words[2].start, `its parameters in ${brackets}`);
  const qualified = words.find(
    ({ text: word }, i) =>
      word === 'attr' && words[i + 2]?.text === '.' && words[i + 4]?.text === 'to',
  );
  if (qualified) return needs(qualified.start, 'the class in "attr A . Class to B"');
  const expression = words.find(
    (word, i) =>
      EXPRESSIONS.has(word.text) && module.mentions.has(word.text) && words[i + 1]?.text === '[',
  );
  return expression && needs(expression.start, `${expression.text}[n]`);
}
