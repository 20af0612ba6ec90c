import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { SliceError } from '../errors.js';
import { isFile } from './files.js';

type Respelling = (line: string) => string;

/** Text from bytes in UTF-8, UTF-16 or Latin-1, with no byte-order mark and with `\n` line ends. */
export function decodeText(bytes: Uint8Array, fromLatin1: Respelling = (line) => line): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const order = utf16Order(buffer);
  const text = order ? decodeUtf16(buffer, order) : decodeBytes(buffer, fromLatin1);
  // Files that were joined together have a mark at the start of a later line too.
  const unmarked = text.replace(/^\uFEFF/gm, '');
  return unmarked.includes('\n') ? unmarked.replace(/\r+\n/g, '\n') : unmarked.replace(/\r/g, '\n');
}

function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  // With no mark, text that is mostly ASCII has a zero in every other byte.
  const sample = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'little' : 'big';
}

function decodeUtf16(bytes: Buffer, order: 'little' | 'big'): string {
  const pairs = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (order === 'big' ? Buffer.from(pairs).swap16() : pairs).toString('utf16le');
}

/** Decides line by line, since a UTF-8 file may hold one old comment in Latin-1. */
function decodeBytes(bytes: Buffer, fromLatin1: Respelling): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/[^\n]+/g, (line) => {
      const raw = Buffer.from(line, 'latin1');
      return isUtf8(raw) ? raw.toString('utf8') : fromLatin1(line);
    });
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'permission denied',
};

export async function readBytes(file: string): Promise<Buffer> {
  try {
    return await readFile(file);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const hint = isFile(`${file}.maude`) ? `did you mean ${file}.maude?` : undefined;
    throw new SliceError('bad-input', `cannot read ${file}: ${CAUSES[code] ?? message}`, { hint });
  }
}

/** Reads one of the user's files, however it was saved. */
export const readText = async (file: string): Promise<string> => decodeText(await readBytes(file));

/** A string of Maude's is its bytes. Octal escapes keep them the same once the text is in UTF-8. */
const escapeStrings: Respelling = (line) =>
  line.replace(/"(?:\\.|[^"\\])*"/g, (literal) =>
    literal.replace(/\\?([\x80-\xff])|\\./g, (piece, char?: string) =>
      char ? `\\${char.charCodeAt(0).toString(8)}` : piece,
    ),
  );

/** A quoted file name looks like a string, but its letters are meant as letters. */
export const unescapeLatin1 = (name: string): string =>
  name.replace(/\\([23][0-7]{2})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));

/** As `decodeText`, for Maude text. */
export const decodeSource = (bytes: Uint8Array): string => decodeText(bytes, escapeStrings);

/** As `readText`, with `-` for standard input. */
export async function readInput(file: string): Promise<string> {
  return file === '-' ? decodeText(await buffer(process.stdin)) : readText(file);
}
