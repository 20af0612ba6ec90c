import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { CodeLens, Command, Position, Range } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { isSliceable } from '../source/commands.js';
import { commandsIn } from '../source/file-commands.js';
import { identify } from '../source/folders.js';
import { plainSpaces } from '../source/lexer.js';
import { SourceFile } from '../source/source-file.js';
import type { LensJob } from './job.js';
import type { Mark } from './marks.js';
import { COMMANDS } from './protocol.js';
import type { Unsaved } from './unsaved.js';

/** A document that was never saved gets a name in the working folder, from where it loads files. */
export const pathOf = (uri: string): string =>
  uri.startsWith('file:') ? fileURLToPath(uri) : resolve(uri.replace(/^.*[:/]/, ''));

export const textsOf = (documents: readonly TextDocument[]): Unsaved =>
  documents.map((document) => [pathOf(document.uri), document.getText()]);

const rangeOf = (document: TextDocument, start: number, end: number): Range => ({
  start: document.positionAt(start),
  end: document.positionAt(end),
});

const isBefore = (a: Position, b: Position): boolean =>
  a.line < b.line || (a.line === b.line && a.character < b.character);

export const holds = ({ start, end }: Range, position: Position): boolean =>
  !isBefore(position, start) && !isBefore(end, position);

export const TITLES: Readonly<Record<LensJob['kind'], string>> = {
  slice: 'Slice',
  shortest: 'Slice the shortest',
  why: 'Why not?',
};

/** The runs of which one can ask why they end where they do. */
const ENDS_SOMEWHERE = /^(reduce|[fe]?rewrite)$/;

/** The lenses of a document. They come from its text alone. */
export function lensesOf(document: TextDocument): CodeLens[] {
  const { uri } = document;
  return commandsIn(new SourceFile(pathOf(uri), document.getText()))
    .filter(isSliceable)
    .flatMap(({ keyword, text, start, end }) => {
      const range = rangeOf(document, start, end);
      const lens = (kind: LensJob['kind']): CodeLens => ({
        range,
        command: {
          title: TITLES[kind],
          command: COMMANDS[kind],
          arguments: [uri, range.start.line + 1],
        },
      });
      if (keyword === 'reduce' && /\bmodelCheck\b/.test(text))
        return [lens('slice'), lens('shortest')];
      return ENDS_SOMEWHERE.test(keyword) ? [lens('slice'), lens('why')] : [lens('slice')];
    });
}

/** What the lenses of the command on a line do, for editors that show no lenses. */
export const actionsAt = (document: TextDocument, line: number): Command[] =>
  lensesOf(document).flatMap(({ range: { start, end }, command }) =>
    command && start.line <= line && line <= end.line ? command : [],
  );

export interface PlacedMark {
  readonly mark: Mark;
  readonly range: Range;
}

/** The marks in a document, which may have been edited since. A statement that was changed loses its own. */
export function placeMarks(marks: readonly Mark[], document: TextDocument): PlacedMark[] {
  const file = identify(pathOf(document.uri));
  const names = [...new Set(marks.map((mark) => mark.file))].filter(
    (name) => identify(name) === file,
  );
  const text = plainSpaces(document.getText());
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  return marks.flatMap((mark) => {
    if (!names.includes(mark.file)) return [];
    const statement = mark.text.replaceAll('\n', lineEnd);
    const home = document.offsetAt({ line: mark.line - 1, character: 0 });
    const distance = (at: number): number => Math.abs(document.positionAt(at).line + 1 - mark.line);
    const [start] = [text.indexOf(statement, home), text.lastIndexOf(statement, home)]
      .filter((at) => at >= 0)
      .sort((a, b) => distance(a) - distance(b));
    return start === undefined
      ? []
      : { mark, range: rangeOf(document, start, start + statement.length) };
  });
}
