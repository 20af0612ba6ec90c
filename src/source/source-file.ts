import { excerptOf, SliceError, type ErrorCode, type SourceLocation } from '../errors.js';
import { plainSpaces } from './lexer.js';

/** One of the user's files, which can say on which line an offset is. */
export class SourceFile {
  private readonly lineStarts = [0];

  readonly text: string;

  constructor(
    readonly path: string,
    text: string,
  ) {
    this.text = plainSpaces(text);
    for (let at = 0; (at = text.indexOf('\n', at) + 1) > 0;) this.lineStarts.push(at);
  }

  locate(offset: number): SourceLocation {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle;
    }
    return { file: this.path, line: low + 1 };
  }

  /** The offset at which a line starts, or the length of the text if it has no such line. */
  startOf(line: number): number {
    return this.lineStarts[line - 1] ?? this.text.length;
  }

  /** An error that shows the line which it is about. */
  error(line: number, message: string, hint?: string, code: ErrorCode = 'bad-input'): SliceError {
    const text = this.text.slice(this.startOf(line), this.startOf(line + 1));
    const location = { file: this.path, line };
    return new SliceError(code, message, { location, excerpt: excerptOf(text), hint });
  }

  errorAt(offset: number, message: string, hint?: string, code?: ErrorCode): SliceError {
    return this.error(this.locate(offset).line, message, hint, code);
  }
}
