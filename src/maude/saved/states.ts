import { SliceError } from '../../errors.js';
import type { Term } from '../../term/types.js';
import { parsedBy } from '../evaluate.js';
import { atKind } from '../extension.js';
import type { Specification } from '../specification.js';
import { termText } from '../user-text.js';
import { WRONG_MODULE, type ListedState } from './listing.js';
import type { SavedText } from './saved-text.js';

export interface ParsedState {
  readonly term: Term;
  /** True if the text has another reading, which is not the same modulo axioms. */
  readonly ambiguous: boolean;
}

/** Has Maude parse the state, if it is listed as text. */
export async function parseState(
  spec: Specification,
  saved: SavedText,
  state: ListedState,
  n: number,
): Promise<ParsedState> {
  if ('term' in state) return { term: state.term, ambiguous: false };
  if (state.text.trim() === '') throw saved.error(state.at, `state ${n} is empty`);
  let text: string;
  try {
    text = termText(state.text, `state ${n}`);
  } catch (error) {
    throw error instanceof SliceError ? saved.error(state.at, error.message) : error;
  }
  const answer = await spec.session.maude.ask(
    `parse ${state.kind ? atKind(text, state.kind) : text} .`,
  );
  const parsed = parsedBy(answer, spec);
  if (!parsed) throw notParsed(saved, state, n, answer);
  const term = spec.terms.read(parsed.text, parsed.kind);
  const other = /^-versus-\n(.*)$/m.exec(answer)?.[1];
  const ambiguous =
    other !== undefined &&
    spec.terms.resolver.choose(spec.terms.readings(other, 0), parsed.kind) !== term;
  return { term, ambiguous };
}

function notParsed(
  saved: SavedText,
  { at, text }: { readonly at: number; readonly text: string },
  n: number,
  answer: string,
): SliceError {
  const message = `state ${n} does not parse`;
  const token = /(?:bad|didn't expect) token (\S+?)[.:]$/m.exec(answer)?.[1];
  const marked = /^(.*) <---\*HERE\*$/m.exec(answer)?.[1] ?? '';
  // Maude repeats the tokens up to the one that it cannot take, after parentheses of our own.
  const strip = (part: string): string => part.replace(/[\s(]/g, '');
  let left = strip(marked).length;
  let end = 0;
  for (; end < text.length && left > 0; end++) left -= strip(text[end]).length;
  if (left > 0)
    return saved.error(
      at + text.trimEnd().length - 1,
      `${message}: it ends too soon`,
      "save all of Maude's output",
    );
  return saved.error(
    at + Math.max(0, end - 1),
    token ? `${message} at ${token}` : message,
    WRONG_MODULE,
  );
}
