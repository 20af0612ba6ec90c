import { SliceError, type SourceLocation } from '../../errors.js';
import { PROMPT, withoutMargins, withoutPrompts, withoutRemarks } from './pasted.js';

/** The start of a line that no term runs on into. */
const BOUNDARY = /^(?:\f|={20,}\s*$|Bye\.\s*$|Warning: |Advisory: | *(?:```|~~~))/gm;

/** The start of a line that Maude began itself, so that no terminal wrapped onto it. */
const FRESH_LINE = /^(?: {4}|\f|state \d+, |===\[|={20}|result |rewrites: |Bye\.|$)/;

const NARROWEST_TERMINAL = 40;

const TERMINAL_CODES =
  // eslint-disable-next-line no-control-regex
  /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*\x07|\(B)|[\x00-\x08\x0b\x0c\x0e-\x1f]/g;

/** What must be known of the module to tell a trace from the text around it. */
export interface Syntax {
  /** The operators that hold a prefix and a loop. */
  readonly lassos: readonly string[];
  readonly isToken: (word: string) => boolean;
}

/** The text of a saved trace, which knows the line of the user's file that each part came from. */
export class SavedText {
  readonly text: string;
  private readonly lineStarts: number[] = [];

  /** A line for which `runsOn` holds is joined to the next with nothing between them. */
  constructor(
    readonly name: string,
    lines: readonly string[],
    { isToken }: Syntax,
    runsOn: (line: number) => boolean = () => false,
  ) {
    const parts = lines.map((line, i) => (runsOn(i) ? line : `${line}\n`));
    let offset = 0;
    for (const part of parts) {
      this.lineStarts.push(offset);
      offset += part.length;
    }
    this.text = withoutRemarks(parts.join(''), isToken);
  }

  locate(offset: number): SourceLocation {
    let [low, high] = [0, this.lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.name, line: low + 1 };
  }

  /** Where the output that includes `offset` ends. */
  endOfOutput(offset: number): number {
    BOUNDARY.lastIndex = offset;
    return BOUNDARY.exec(this.text)?.index ?? this.text.length;
  }

  error(offset: number, message: string, hint?: string): SliceError {
    const start = Math.max(this.text.lastIndexOf('\n', offset - 1) + 1, offset - 50);
    const [line] = this.text.slice(start, offset + 50).split('\n');
    const excerpt = line.replaceAll(PROMPT, '').trim();
    return new SliceError('bad-input', message, { location: this.locate(offset), excerpt, hint });
  }

  /** The error for output that stops at `end`, where more must follow. */
  truncated(end: number, where: string): SliceError {
    const last = Math.max(0, this.text.slice(0, end).trimEnd().length - 1);
    return this.error(last, `the trace is cut short ${where}`, "save all of Maude's output");
  }
}

/**
 * The text without colour codes, margins and prompts. Maude wraps lines between tokens, but a terminal
 * wraps them anywhere; if it looks as if one did, there are two versions, the likelier first.
 */
export function versionsOf(raw: string, name: string, syntax: Syntax): SavedText[] {
  const pasted = raw
    .replace(/^\uFEFF/, '')
    .replace(TERMINAL_CODES, '')
    // In strings too, where Maude would have printed them in octal.
    .replace(/[\u00a0\u2007\u202f]/g, ' ')
    .split(/\r*\n|\r/);
  const lines = withoutMargins(pasted, syntax.lassos);
  const widths = lines.map((line) => [...line].length);
  const bare = lines.map(withoutPrompts);
  const width = widths.reduce((a, b) => Math.max(a, b), NARROWEST_TERMINAL);
  const runsOn = (i: number): boolean => widths[i] === width && !FRESH_LINE.test(bare[i + 1] ?? '');
  const plain = new SavedText(name, bare, syntax);
  if (!lines.some((_, i) => runsOn(i))) return [plain];
  const joined = new SavedText(name, bare, syntax, runsOn);
  return lines.some((_, i) => runsOn(i) && runsOn(i + 1)) ? [joined, plain] : [plain, joined];
}

const TOKEN = /\s*([()[\]{},]|(?:"(?:\\.|[^"\\\n])*"|`\S|[^\s()[\]{},])+)/y;

/** Walks over Maude's tokens, from `start` to the end of that command's output. */
export class Tokens {
  /** The current token, or '' at the end. */
  token = '';
  /** Where it starts. */
  at: number;
  readonly end: number;

  constructor(
    readonly saved: SavedText,
    start: number,
  ) {
    this.at = start;
    this.end = saved.endOfOutput(start + 1);
    this.advance();
  }

  /** Moves on, and gives the token that was current. */
  advance(): string {
    const { token } = this;
    TOKEN.lastIndex = this.at + token.length;
    const next = TOKEN.exec(this.saved.text)?.[1];
    const inside = next !== undefined && TOKEN.lastIndex <= this.end;
    this.token = inside ? next : '';
    this.at = inside ? TOKEN.lastIndex - next.length : this.end;
    return token;
  }

  /** Moves past the current token if it is `token`. */
  accept(token: string): boolean {
    const found = this.token === token;
    if (found) this.advance();
    return found;
  }

  /** The error for the current token. `where` is a phrase such as "in state 3". */
  unexpected(wanted: string, where: string): SliceError {
    if (this.token === '') return this.saved.truncated(this.end, where);
    const found = this.token.slice(0, 40);
    return this.saved.error(this.at, `expected ${wanted} ${where}, but found ${found}`);
  }

  expect(token: string, where: string): void {
    if (!this.accept(token)) throw this.unexpected(token, where);
  }
}
