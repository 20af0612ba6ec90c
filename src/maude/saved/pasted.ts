// People paste a trace into something: a mail, a comment, a log. This takes that away again, and
// leaves every line where it was, so that errors name the right one.

/** Stands where a prompt was: what one command printed ends there. */
export const PROMPT = '\f';

const PROMPTS = /^[ \t]*(?:(?:Maude|Debug\(\d+\))>(?: |$)(?:> )*)+/;
const PROMPTS_AT_END = /(?:(?:Maude|Debug\(\d+\))> (?:> )*)+$/;

/** What may follow `counterexample(`: a list of transitions, in mixfix or prefix form. */
export const TRANSITIONS = '\\s*(?:[{(]|`\\{|nil\\b|__|$)';

const OPENING = 'result \\S+:(?: |$)|state 0, \\S+:(?: |$)|<\\?xml |<maudeml>';
const FIRST_META_STEP = /\{\s*'/;
/** A statement or a command that mentions `counterexample` is no trace. */
const CODE = /\b(?:c?eq|c?rl|red|reduce|rew|rewrite)\s|(?<!(?:\*\*\*|---) ?)[=(,]\s*$/;

export const escaped = (text: string): string => text.replace(/[^\w\s]/g, '\\$&');

/** Matches `margin`, and what differs from it only in its numbers, as time stamps do. */
function patternOf(margin: string): RegExp {
  const marks = margin.trimEnd();
  const source = marks.replace(/\s*\d+|\s+|[^\s\d]+/g, (part) => {
    if (/\d/.test(part)) return '\\s*\\d+';
    return part.trim() ? escaped(part) : '\\s*';
  });
  return new RegExp(`^${source}\\s{0,${margin.length - marks.length}}`);
}

/** What stands before the trace on its first line, if this is such a line. */
function marginOf(line: string, start: RegExp): string | undefined {
  const found = start.exec(line);
  if (!found) return undefined;
  const before = line.slice(0, found.index);
  const inString = before.split('"').length % 2 === 0;
  if (inString || /[\w'-]$/.test(before.replace(/---$|\d\w?$/, ''))) return undefined;
  if (found.groups?.bare && CODE.test(before)) return undefined;
  return before.replace(PROMPTS_AT_END, '');
}

/**
 * The lines without their margins. No list of margins is needed: whatever stands before a trace on
 * its first line is taken off each later line that has it. `lassos` are names such as `counterexample`.
 */
export function withoutMargins(lines: readonly string[], lassos: readonly string[]): string[] {
  const marked = new RegExp(
    `${OPENING}|(?<bare>${lassos.map(escaped).join('|')})\\s*\\((?=${TRANSITIONS})`,
  );
  const hasMark = lines.some((line) => marginOf(line, marked) !== undefined);
  const metaStart = hasMark ? -1 : lines.findIndex((line) => /[{}]/.test(line));
  let pattern = /^/;
  return lines.map((line, i) => {
    const margin = marginOf(line, i === metaStart ? FIRST_META_STEP : marked);
    const known = pattern.exec(line)?.[0];
    // Maude indents what it wraps, and may do so between `result Sort:` and the term.
    const wrapped = /result \S+:\s*$/.test(lines[i - 1] ?? '') && known !== undefined;
    if (margin === undefined || wrapped) return line.slice(known?.length ?? 0);
    pattern = patternOf(margin);
    return line.slice(margin.length);
  });
}

export const withoutPrompts = (line: string): string => line.replace(PROMPTS, PROMPT);

/** Signs that begin a remark, unless the module uses them. */
const OTHER_REMARKS = ['//', '#', '--', '%', '<-', '<--', '<---', '<==', '←'];

const blank = (text: string): string => text.replace(/[^\n\f]/g, ' ');

/** Where a comment ends that starts at `at`. One in parentheses may not hide the start of a trace. */
function endOfComment(text: string, at: number): number {
  const lineEnd = text.indexOf('\n', at) < 0 ? text.length : text.indexOf('\n', at);
  const opener = /^(?:---|\*\*\*)( *)\(/.exec(text.slice(at, lineEnd));
  if (!opener) return lineEnd;
  const stop = /[()]|^\f?[ \t]*(?:result \S+:|state \d+, |\S+\((?=\s*\{)|\{)|\f/gm;
  stop.lastIndex = at;
  for (let depth = 0, found; (found = stop.exec(text));) {
    if (found[0] === '(') depth++;
    else if (found[0] !== ')') break;
    // In `--- (a) comes first` the parenthesis is part of the remark.
    else if (--depth === 0) return opener[1] ? Math.max(lineEnd, stop.lastIndex) : stop.lastIndex;
  }
  return lineEnd;
}

/**
 * The text, of the same length, with blanks for its comments and with the plain quotes
 * that a mail program replaced. Strings stay as they are. `isToken` knows the module's own syntax.
 */
export function withoutRemarks(text: string, isToken: (word: string) => boolean): string {
  const others = OTHER_REMARKS.filter((sign) => !isToken(sign)).map(escaped);
  const starts = ['---', '\\*\\*\\*', ...others.map((sign) => `${sign}(?=[ \\t])`)].join('|');
  const part = new RegExp(
    '("(?:[^"\\\\\\n]|\\\\.)*"|^[ \\t]*--- ?\\S* ?--->)|' +
      `(?<![^\\s()[\\]{},])(?:([‘’])|${starts})`,
    'gm',
  );
  const pieces: string[] = [];
  let from = 0;
  for (let found; (found = part.exec(text));) {
    const [, kept, quote] = found;
    if (kept) continue;
    const end = quote ? found.index + 1 : endOfComment(text, found.index);
    pieces.push(text.slice(from, found.index), quote ? "'" : blank(text.slice(found.index, end)));
    from = part.lastIndex = end;
  }
  return pieces.join('') + text.slice(from);
}
