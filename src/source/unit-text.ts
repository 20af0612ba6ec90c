import type { Span } from './lexer.js';
import type { Unit } from './loader.js';
import type { ScannedStatement } from './scan-module.js';

/**
 * How Maude is given the statements. `tagged`: each with its number in its `metadata`, by which it
 * is known in Maude's listing. `every-reading`: as `tagged`, but one whose last brackets may be
 * attributes or part of a term is given both ways, and Maude drops the one that does not parse.
 */
export type Tagging = 'as-written' | 'tagged' | 'every-reading';

const TAG = 'metadata "@';

function tagText(tag: number, into: ScannedStatement['slot']['into']): string {
  if (into === 'string') return `@${tag} `;
  return into === 'list' ? `${TAG}${tag}" ` : ` [${TAG}${tag}"] `;
}

/** The tag in a statement as Maude lists it. */
export function tagIn(line: string): number | undefined {
  const at = line.lastIndexOf(TAG);
  return at < 0 ? undefined : parseInt(line.slice(at + TAG.length), 10);
}

/** A text of Maude's as it would be without our tags. */
export const untagged = (text: string): string =>
  text.replace(
    / ?\[ ?metadata "@\d+" ?\]| metadata "@\d+"|metadata "@\d+" ?|(?<=metadata ")@\d+ /g,
    '',
  );

/** A stretch of a file with spaces in the place of some spans. Every offset and line is kept. */
function blanked(text: string, { start, end }: Span, spans: readonly Span[]): string {
  let result = '';
  for (const span of spans.filter((each) => each.end <= end).sort((a, b) => a.start - b.start)) {
    result += text.slice(start + result.length, span.start);
    result += text.slice(span.start, span.end).replace(/[^\n]/g, ' ');
  }
  return result + text.slice(start + result.length, end);
}

const fullMaudeParentheses = ({ module }: Unit): Span[] =>
  (module.fullMaude?.parentheses ?? []).map((start) => ({ start, end: start + 1 }));

/** A module as Maude is given it: without comments, and cut at its checkpoints. It has the file's lines. */
export function piecesOf(unit: Unit, tagging: Tagging): string[] {
  const { file, module, firstTag } = unit;
  const spans = [...module.blanks, ...fullMaudeParentheses(unit)];
  // Maude counts a form feed as a new line, and editors do not.
  const text = blanked(file.text, module, spans).replaceAll('\f', ' ');
  const part = (start: number, end: number): string =>
    text.slice(start - module.start, end - module.start);
  const edits: { at: number; insert?: string }[] = module.checkpoints.map((at) => ({ at }));
  if (tagging !== 'as-written') {
    module.statements.forEach(({ start, end, slot }, i) => {
      edits.push({ at: slot.at, insert: tagText(firstTag + i, slot.into) });
      if (tagging === 'tagged' || slot.into === 'statement') return;
      if (module.checkpoints.some((at) => start < at && at < end)) return;
      const copy = part(start, end - 1).replaceAll('\n', ' ');
      edits.push({ at: end, insert: ` ${copy}${tagText(firstTag + i, 'statement')}.` });
    });
  }
  const pieces = [''];
  let copied = module.start;
  for (const { at, insert } of edits.sort((a, b) => a.at - b.at)) {
    pieces[pieces.length - 1] += part(copied, at) + (insert ?? '');
    copied = at;
    if (insert === undefined) pieces.push('');
  }
  pieces[pieces.length - 1] += part(copied, module.end);
  return pieces;
}

/** A module as it was written, less the statements whose tags `keep` rejects. Its strategies stay. */
export function keptText(unit: Unit, keep: (tag: number) => boolean): string {
  const { file, module, firstTag } = unit;
  const text = blanked(file.text, module, fullMaudeParentheses(unit));
  let result = '';
  let copied = 0;
  module.statements.forEach(({ start, end, definesStrategy }, i) => {
    if (definesStrategy || keep(firstTag + i)) return;
    result += text.slice(copied, start - module.start);
    copied = end - module.start;
    // A statement that had its lines to itself takes them, and a comment at their end, with it.
    const indent = result.length - result.lastIndexOf('\n') - 1;
    const rest = /[ \t]*(?:(?:\*\*\*|---)(?![ \t\r]*\()[^\n\f]*)?\n/y;
    rest.lastIndex = copied;
    if (result.slice(result.length - indent).trim() === '' && rest.test(text)) {
      result = result.slice(0, result.length - indent);
      copied = rest.lastIndex;
    }
  });
  return result + text.slice(copied);
}
