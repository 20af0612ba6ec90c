/** Why a job stopped. Each code has one exit status, so that scripts can tell them apart. */
export type ErrorCode =
  'nothing-to-slice' | 'bad-input' | 'unsupported' | 'maude-failed' | 'limit' | 'self-check';

const EXIT_CODES: Readonly<Record<ErrorCode, number>> = {
  'nothing-to-slice': 1,
  'bad-input': 2,
  unsupported: 2,
  'maude-failed': 3,
  limit: 4,
  'self-check': 5,
};

/** A place in one of the user's own files. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
}

export interface ErrorDetails {
  readonly location?: SourceLocation | undefined;
  /** The line at `location`, or other text that shows the cause. */
  readonly excerpt?: string | undefined;
  /** What the user can do about it. */
  readonly hint?: string | undefined;
}

/** The one error that maude-slice throws on purpose. */
export class SliceError extends Error {
  override readonly name = 'SliceError';
  readonly code: ErrorCode;
  readonly location: SourceLocation | undefined;
  readonly excerpt: string | undefined;
  readonly hint: string | undefined;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message);
    this.code = code;
    this.location = details.location;
    this.excerpt = details.excerpt;
    this.hint = details.hint;
  }

  get exitCode(): number {
    return EXIT_CODES[this.code];
  }

  /** The error as a terminal shows it: place, cause, excerpt and hint. */
  describe(): string {
    const place = this.location ? `${this.location.file}:${this.location.line}: ` : '';
    const lines = [place + this.message];
    if (this.excerpt) lines.push(this.excerpt.replace(/^/gm, '    '));
    if (this.hint) lines.push(`hint: ${this.hint}`);
    return lines.join('\n');
  }
}

const MAX_EXCERPT = 600;

/** The text, with its middle left out if it is too long to show. */
export function excerptOf(text: string): string {
  const shown = text.trim().replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
  if (shown.length <= MAX_EXCERPT) return shown;
  return `${shown.slice(0, MAX_EXCERPT / 2)} … ${shown.slice(-MAX_EXCERPT / 2)}`;
}
