import { truncated } from '../report/abridge.js';
import type { View } from '../slice/view.js';
import { print } from '../term/print.js';
import type { StatementSource } from '../term/theory.js';
import type { Operator } from '../term/types.js';

export const figure = (count: number): string => count.toLocaleString('en-US');

export const placeOf = ({ file, line }: Pick<StatementSource, 'file' | 'line'>): string =>
  `${file.replace(/^.*[/\\]/, '')}:${line}`;

/** The first symbols of a term, on one line. */
export const brief = (view: View, symbols: number, variable?: (hole: Operator) => string): string =>
  print(truncated(view, symbols), { variable });
