import { blankComments } from './lexer.js';
import type { Unit } from './loader.js';
import type { ScannedStatement } from './scan-module.js';

function tagText(tag: number, { into }: ScannedStatement['slot']): string {
  if (into === 'string') return `@${tag} `;
  return into === 'list' ? `metadata "@${tag}" ` : ` [metadata "@${tag}"] `;
}

/**
 * A module as Maude is given it: without comments, with a tag in each statement's `metadata`, and
 * cut at its checkpoints. It has the same lines as in the file.
 */
export function taggedPieces({ file, module, firstTag }: Unit): string[] {
  const text = blankComments(file.text.slice(module.start, module.end));
  const edits = [
    ...module.statements.map(({ slot }, i) => ({ at: slot.at, tag: tagText(firstTag + i, slot) })),
    ...module.checkpoints.map((at) => ({ at, tag: undefined })),
  ].sort((a, b) => a.at - b.at);
  const pieces = [''];
  let copied = 0;
  for (const { at, tag } of edits) {
    pieces[pieces.length - 1] += text.slice(copied, at - module.start) + (tag ?? '');
    copied = at - module.start;
    if (tag === undefined) pieces.push('');
  }
  pieces[pieces.length - 1] += text.slice(copied);
  return pieces;
}

/** A module as it was written, less the statements whose tags `keep` rejects. */
export function keptText({ file, module, firstTag }: Unit, keep: (tag: number) => boolean): string {
  let result = '';
  let copied = module.start;
  module.statements.forEach(({ start, end }, i) => {
    if (keep(firstTag + i)) return;
    result += file.text.slice(copied, start);
    copied = end;
    // A statement that had its lines to itself takes them, and a comment at their end, with it.
    const indent = result.length - result.lastIndexOf('\n') - 1;
    const rest = /[ \t]*(?:(?:\*\*\*|---)(?![ \t\r]*\()[^\n\f]*)?\n/y;
    rest.lastIndex = end;
    if (result.slice(result.length - indent).trim() === '' && rest.test(file.text)) {
      result = result.slice(0, result.length - indent);
      copied = rest.lastIndex;
    }
  });
  return result + file.text.slice(copied, module.end);
}
