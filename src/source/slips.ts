import type { SliceError } from '../errors.js';
import { DECLARATION_KEYWORDS, nextWord, tokensOf } from './lexer.js';
import type { Unit } from './loader.js';

/** For a `warning` that text on a line does not parse: the slip behind it, if it is a common one. */
export const slipBehind = (unit: Unit, line: number, warning: string): SliceError | undefined =>
  missingStop(unit, line, warning) ?? strayCondition(unit, line);

/**
 * A statement without its full stop runs on into the next, and Maude complains of one of that
 * one's first words. If its `warning` about `line` is such a complaint, this is the error at the line
 * that lacks the stop.
 */
function missingStop(
  { file, module }: Unit,
  line: number,
  warning: string,
): SliceError | undefined {
  const keyword = nextWord(file.text, file.startOf(line));
  const blamed = /(?:bad|expect) token (\S+)$/.exec(warning)?.[1];
  const text = file.text.slice(keyword.start, file.startOf(line + 1));
  const label = /^\w+\s*\[\s*([^\s\]]+)\s*\]\s*:/.exec(text);
  const early = [keyword.text, ...(label ? ['[', label[1]] : [])];
  if (!early.includes(blamed ?? '') || !DECLARATION_KEYWORDS.has(keyword.text)) return undefined;
  const statement = module.statements.find(
    ({ start, end }) => start < keyword.start && keyword.start < end,
  );
  if (!statement) return undefined;
  let last = nextWord(file.text, statement.start);
  for (let word = last; word.start < keyword.start; word = nextWord(file.text, word.end))
    last = word;
  if (last.text.endsWith('.')) return undefined;
  return file.errorAt(
    last.start,
    `text in ${module.name} does not parse: this statement lacks its full stop`,
  );
}

/** An `rl`, `eq` or `mb` with an `if` that has no `then`. Maude may then blame even its label. */
function strayCondition({ file, module }: Unit, line: number): SliceError | undefined {
  const statement = module.statements.find(
    ({ start, end }) => start < file.startOf(line + 1) && end > file.startOf(line),
  );
  if (!statement) return undefined;
  const words = [...tokensOf(file.text.slice(statement.start, statement.end))].map(
    ({ text }) => text,
  );
  const count = (word: string): number => words.filter((each) => each === word).length;
  if (!['rl', 'eq', 'mb'].includes(words[0]) || count('if') <= count('then')) return undefined;
  return file.errorAt(
    statement.start,
    `text in ${module.name} does not parse: a statement with a condition starts with c${words[0]}, not ${words[0]}`,
  );
}
