import { SliceError } from '../errors.js';
import type { Query } from '../trace/query.js';
import { continuedQuery, isRun, isSliceable, moduleNamedBy, queryOf } from './commands.js';
import { nextToken } from './lexer.js';
import { scan, scanAmongProse, type ScannedCommand } from './scanner.js';
import type { SourceFile } from './source-file.js';

/** A command of a file as a run. `line` and `module` are the options to load the file with. */
export interface WrittenRun {
  readonly query: Query;
  readonly line: number;
  /** Only if the command names it. */
  readonly module: string | undefined;
}

const MAX_LISTED = 40;
const MAX_WIDTH = 90;
/** What may stand before a command that is kept for later: a comment's mark, or Maude's prompt. */
const MARGIN = /^[ \t]*(?:(?:\*\*\*|---)[*>-]*[ \t]*(?:\([ \t]*)?)?(?:Maude>)?/;

/** The commands in a file that run a term, those after `eof` or `quit` too. */
export const commandsIn = ({ text }: SourceFile): ScannedCommand[] =>
  scan(text, { pastEnd: true })
    .filter((item) => item.kind === 'command')
    .filter(isRun);

/** The command on that line, even in a comment; with no line, the file's only command. */
export function runAt(file: SourceFile, line?: number): WrittenRun {
  const commands = commandsIn(file);
  const sliceable = commands.filter(isSliceable);
  const choices = sliceable.length > 0 ? sliceable : commands;
  const command =
    line === undefined
      ? choices.length === 1 && choices[0]
      : (commands.find(
          ({ start, end }) => start < file.startOf(line + 1) && end > file.startOf(line),
        ) ?? shelvedCommand(file, line));
  if (!command) throw brokenCommand(file, line) ?? noCommand(file, line, choices);
  const first = file.locate(command.start).line;
  try {
    const at = commands.indexOf(command);
    const from = commands.findLastIndex(({ keyword }, i) => i <= at && keyword !== 'continue');
    if (from === at || from < 0)
      return { query: queryOf(command), line: first, module: moduleNamedBy(command) };
    const counts = commands
      .slice(from + 1, at + 1)
      .map(({ text }) => (text ? Number(text) : Infinity));
    if (counts.some(Number.isNaN)) throw new SliceError('bad-input', 'continue takes a number');
    const query = continuedQuery(commands[from], counts);
    return {
      query,
      line: file.locate(commands[from].start).line,
      module: moduleNamedBy(commands[from]),
    };
  } catch (error) {
    if (!(error instanceof SliceError)) throw error;
    throw file.error(first, error.message, error.hint, error.code);
  }
}

function shelvedCommand(file: SourceFile, line: number): ScannedCommand | undefined {
  const start = file.startOf(line);
  const lines = file.text.slice(start).split('\n');
  const isComment = (text: string): boolean => /^\s*(\*\*\*|---)(?!\s*\()/.test(text);
  const length = isComment(lines[0]) ? lines.findIndex((text) => !isComment(text)) : -1;
  const text = lines
    .slice(0, length < 0 ? undefined : length)
    .map((each) => each.replace(MARGIN, ''))
    .join('\n')
    // A comment in parentheses may close right after the command.
    .replace(/ \.[ \t]*\)[ \t]*$/m, (stop, at: number, all: string) =>
      all.lastIndexOf('\n', at) < 0 && /^\s*(\*\*\*|---)\s*\(/.test(lines[0]) ? ' .' : stop,
    );
  const first = nextToken(text, 0);
  if (text.slice(0, first.start).includes('\n')) return undefined;
  const item = scanAmongProse(text, first)?.item;
  return item?.kind === 'command' && isSliceable(item) ? { ...item, start } : undefined;
}

/** What is wrong with the command that starts on the line, or with no line, with the file's only one. */
function brokenCommand(file: SourceFile, line: number | undefined): SliceError | undefined {
  const flaw = scan(file.text).find(
    (item) =>
      item.kind === 'flaw' &&
      /^this \S+ command /.test(item.message) &&
      (line === undefined ? commandsIn(file).length === 0 : file.locate(item.start).line === line),
  );
  return flaw?.kind === 'flaw' ? file.errorAt(flaw.start, flaw.message) : undefined;
}

function noCommand(
  file: SourceFile,
  line: number | undefined,
  choices: readonly ScannedCommand[],
): SliceError {
  const { path } = file;
  if (choices.length === 0) {
    return new SliceError('bad-input', `${path} has no command that runs a term`, {
      hint: `give one: maude-slice run ${path} 'rewrite TERM .'`,
    });
  }
  const lineOf = ({ start }: ScannedCommand): number => file.locate(start).line;
  const next = choices.findIndex((command) => lineOf(command) >= (line ?? 0));
  const from = Math.max(0, (next < 0 ? choices.length : next) - MAX_LISTED / 2);
  const shown = choices.slice(from, from + MAX_LISTED);
  const rows = shown.map((command) => {
    const text = `${command.keyword} ${command.text} .`.replace(/\s+/g, ' ');
    const cut = text.length > MAX_WIDTH ? `${text.slice(0, MAX_WIDTH - 1)}…` : text;
    return `${String(lineOf(command)).padStart(4)}  ${cut}`;
  });
  if (shown.length < choices.length) rows.push(`      and ${choices.length - shown.length} more`);
  const message =
    line === undefined
      ? `${path} has ${choices.length} commands`
      : `there is no command on line ${line} of ${path}; it has these`;
  return new SliceError('bad-input', message, {
    excerpt: rows.join('\n'),
    hint: `name one by its line: maude-slice ${path}:${lineOf(shown[0])}`,
  });
}
