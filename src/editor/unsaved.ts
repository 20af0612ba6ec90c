import { readBytes } from '../source/decode.js';
import { identify } from '../source/folders.js';
import type { Reader } from '../source/loader.js';

/** The texts of the open documents, by their paths. */
export type Unsaved = readonly (readonly [path: string, text: string])[];

/** Reads a file as the editor shows it. */
export function readerOf(unsaved: Unsaved): Reader {
  const texts = new Map(unsaved.map(([path, text]) => [identify(path), text]));
  return async (path) => {
    const text = texts.get(identify(path));
    if (text === undefined) return readBytes(path);
    // The saved bytes know their encoding, which decides the length of a string.
    const saved = await readBytes(path).catch(() => undefined);
    return saved?.toString('latin1') === text ? saved : Buffer.from(text);
  };
}
