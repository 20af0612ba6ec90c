import { TermTable } from '../../term/store.js';
import type { Term } from '../../term/types.js';

/** An element of a list, as Maude prints it. */
export interface Spelling {
  readonly term: Term;
  readonly text: string;
  /** The element that came after it the last time. */
  next: Spelling | undefined;
}

/** A longer element is likely to change, and its own lists are guessed at instead. */
const LONGEST = 4_000;

/**
 * Maude prints nearly the same lists over and over. So an element is mostly followed by the one that
 * followed it before, and comparing texts is many times faster than reading it again.
 */
export class Neighbours {
  private readonly spellings = new TermTable<Spelling>();

  /** Notes that `term` was read from this part of `text`. */
  spelling(term: Term, text: string, start: number, end: number): Spelling | undefined {
    if (term.id < 0 || end - start > LONGEST) return undefined;
    let spelling = this.spellings.get(term);
    if (!spelling) {
      // A slice would keep all the text that it was cut from.
      const copy = ` ${text.slice(start, end)}`.slice(1);
      this.spellings.set(term, (spelling = { term, text: copy, next: undefined }));
    }
    return spelling;
  }
}

const [CLOSE, COMMA] = [41, 44];

/** Whether the next argument, at `start`, is spelt so. */
export function comesNext({ text: spelt }: Spelling, text: string, start: number): boolean {
  const end = start + spelt.length;
  const after = text.charCodeAt(end);
  if (after !== COMMA && after !== CLOSE) return false;
  return spelt.length < 16 ? text.startsWith(spelt, start) : text.slice(start, end) === spelt;
}
