export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

/** At most `width` characters of a text. */
export function clipped(text: string, width: number): string {
  const characters = [...text.slice(0, 2 * width + 1)];
  return characters.length > width ? `${characters.slice(0, width - 1).join('')}…` : text;
}

/** `ledger.maude:15`. */
export const shortPlace = (file: string, line: number | undefined): string =>
  `${file.replace(/^.*[\\/]/, '')}:${line}`;
