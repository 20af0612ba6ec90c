import { truncated } from '../report/abridge.js';
import type { View } from '../slice/view.js';
import { print } from '../term/print.js';
import type { StatementSource } from '../term/theory.js';
import type { Operator } from '../term/types.js';

export const figure = (count: number): string => count.toLocaleString('en-US');

export const plural = (count: number, noun: string): string =>
  `${figure(count)} ${count === 1 ? noun : `${noun}s`}`;

export const placeOf = ({ file, line }: StatementSource): string =>
  `${file.replace(/^.*[/\\]/, '')}:${line}`;

export const clipped = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

/** The first symbols of a term, on one line. */
export const brief = (view: View, symbols: number, variable?: (hole: Operator) => string): string =>
  print(truncated(view, symbols), { variable });
