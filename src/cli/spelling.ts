import { SliceError } from '../errors.js';
import type { Signature } from '../term/signature.js';

/** How many letters must be added, dropped, changed or swapped to turn one word into the other. */
function slipsBetween(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        row[j - 1] + 1,
        rows[i - 1][j] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The known word that was most likely meant, if one is close. Case counts for nothing. */
export function meantBy(word: string, known: Iterable<string>): string | undefined {
  let [meant, fewest]: [string | undefined, number] = [undefined, Math.min(3, word.length / 3)];
  for (const other of known) {
    if (other === word || Math.abs(other.length - word.length) >= fewest) continue;
    const slips = slipsBetween(word.toLowerCase(), other.toLowerCase());
    if (slips < fewest) [meant, fewest] = [other, slips];
  }
  return meant;
}

/** `~ done` for `~done`: Maude takes signs and letters with no space between them for one token. */
function spacedOut(word: string, known: ReadonlySet<string>): string | undefined {
  const parts = word.match(/[\p{L}\p{N}]+(?:-[\p{L}\p{N}]+)*|[^\p{L}\p{N}]+/gu) ?? [];
  const spaced = parts.length > 1 && parts.every((part) => known.has(part) || /^\d+$/.test(part));
  return spaced ? parts.join(' ') : undefined;
}

/** An error about a token that the module lacks gains a hint at the one that it has. */
export function withSpellingHint(error: unknown, { data }: Signature): unknown {
  if (!(error instanceof SliceError) || error.hint !== undefined) return error;
  const [, variable = '', word] = /bad token (\S+:(?=\S))?(\S+)/.exec(error.message) ?? [];
  if (word === undefined) return error;
  const known = variable
    ? data.kinds.flat()
    : data.declarations.flatMap(({ name }) => name.split(/[_`\s()[\]{},]+/));
  const meant = spacedOut(word, new Set(known)) ?? meantBy(word, known);
  if (meant === undefined) return error;
  const { code, message, location, excerpt } = error;
  return new SliceError(code, message, {
    location,
    excerpt,
    hint: `did you mean ${variable}${meant}?`,
  });
}
