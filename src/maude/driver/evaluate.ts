import { SliceError } from '../../errors.js';
import { termText } from '../../source/user-text.js';
import { print } from '../../term/print.js';
import type { Sort, Term, Tree } from '../../term/types.js';
import type { Written } from '../output/read-term.js';
import { throwOnWarning } from '../output/warnings.js';
import type { Specification } from '../session/specification.js';
import { atKind } from './extension.js';

/** A term in the form that Maude parses fastest. */
export const prefix = (term: Tree): string => print(term, { style: 'prefix' });

export const hasWarning = (answer: string): boolean => /^Warning: /m.test(answer);

/** For an answer to a command that we wrote ourselves, and that Maude should have accepted. */
export function unexpected(command: string, answer: string): SliceError {
  return new SliceError('self-check', `cannot read Maude's answer to ${command}`, {
    excerpt: answer.slice(0, 400),
  });
}

/** The text of the term on each `result Sort: term` line. */
export function resultsOf(answer: string): string[] {
  return answer
    .split('\n')
    .flatMap((line) => (line.startsWith('result ') ? [line.slice(line.indexOf(': ') + 2)] : []));
}

/** The canonical forms of the terms, in one exchange with Maude. */
export async function reduceAll(spec: Specification, terms: readonly Term[]): Promise<Term[]> {
  const distinct = [...new Set(terms)];
  const commands = distinct.map((term) => `reduce ${prefix(term)} .`);
  const answer = await spec.session.maude.ask(commands.join('\n'));
  const results = resultsOf(answer);
  if (results.length !== distinct.length) throw unexpected('reduce', answer);
  const reduced = new Map(distinct.map((t, i) => [t, spec.terms.read(results[i], t.op.kind)]));
  return terms.map((term) => reduced.get(term) as Term);
}

/** What a `parse` command found. */
export interface Parse {
  readonly text: string;
  readonly kind: Sort;
}

/** The parses in the answer to `parse`: none, one, or the two that show a term to be ambiguous. */
export function parsesIn(answer: string, { theory }: Specification): Parse[] {
  const lines = answer.trimEnd().split('\n');
  const versus = lines.indexOf('-versus-');
  const shown = versus < 0 ? lines.slice(-1) : [lines[versus - 1], lines[versus + 1]];
  return shown.flatMap((line) => {
    const colon = line.indexOf(': ');
    const sort = colon > 0 && theory.signature.findSort(line.slice(0, colon).trim());
    return sort ? [{ text: line.slice(colon + 2), kind: sort.kind }] : [];
  });
}

/** Parses a user's term whose kind is known, which settles any overloading at its top. */
export async function parseAtKind(
  spec: Specification,
  text: string,
  kind: Sort,
  what: string,
): Promise<Written> {
  const { maude } = spec.session;
  const safe = termText(text, what);
  const answer = await maude.ask(`parse ${atKind(safe, kind)} .`);
  const [parsed] = parsesIn(answer, spec);
  if (parsed && !hasWarning(answer)) return spec.terms.written(parsed.text, 0, kind);
  // Maude's complaint is easier to read when it is about the user's text alone.
  const plain = await maude.ask(`parse ${safe} .`);
  throwOnWarning(plain, what, text);
  const [found] = parsesIn(plain, spec);
  if (found?.kind === kind) return spec.terms.written(found.text, 0, kind);
  throw new SliceError('bad-input', `${what} has kind ${found?.kind.name}, not ${kind.name}`, {
    excerpt: text,
  });
}
