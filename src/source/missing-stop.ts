import type { SliceError } from '../errors.js';
import { DECLARATION_KEYWORDS, nextWord } from './lexer.js';
import type { Unit } from './loader.js';

/**
 * A statement without its full stop runs on into the next, and Maude complains of that one's keyword.
 * If its `warning` about `line` is such a complaint, this is the error at the line that lacks the stop.
 */
export function missingStop(
  { file, module }: Unit,
  line: number,
  warning: string,
): SliceError | undefined {
  const keyword = nextWord(file.text, file.startOf(line));
  const blamed = /(?:bad|expect) token (\S+)$/.exec(warning)?.[1];
  if (blamed !== keyword.text || !DECLARATION_KEYWORDS.has(blamed)) return undefined;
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
