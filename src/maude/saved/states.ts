import { excerptOf, SliceError } from '../../errors.js';
import { termText, tokenize } from '../../source/user-text.js';
import { bareName } from '../../term/print.js';
import { subterms } from '../../term/store.js';
import type { Operator, Term } from '../../term/types.js';
import { hasWarning, parsesIn } from '../driver/evaluate.js';
import { atKind } from '../driver/extension.js';
import type { Specification } from '../session/specification.js';
import { WRONG_MODULE, type ListedState } from './listing.js';
import { Tokens, type SavedText } from './saved-text.js';

export interface ParsedState {
  readonly term: Term;
  /** True if the text has another reading, which is not the same modulo axioms. */
  readonly ambiguous: boolean;
}

/** States sent to Maude at once. An exchange for each would cost more than a short state's parse. */
const BATCH = 100;

/** The terms of the states. Maude parses those that are listed as text. */
export async function parseStates(
  spec: Specification,
  saved: SavedText,
  listed: readonly ListedState[],
): Promise<ParsedState[]> {
  const { maude } = spec.session;
  const parsed: ParsedState[] = [];
  const states = [...listed.slice(0, -1), await withoutSequel(spec, saved, listed)];
  while (parsed.length < states.length) {
    const first = parsed.length;
    const batch = states.slice(first, first + BATCH);
    const commands = batch.map((state, i) => commandFor(saved, state, first + i));
    const together = await maude.ask(commands.join('\n'));
    // Without a warning there is one line for each state.
    const answers = hasWarning(together)
      ? await Promise.all(commands.map((command) => maude.ask(command)))
      : together.split('\n');
    batch.forEach((state, i) => {
      if ('term' in state) return void parsed.push({ term: state.term, ambiguous: false });
      const [term, other = term] = parsesIn(answers[i], spec).map(({ text, kind }) =>
        spec.terms.read(text, kind),
      );
      if (!term) {
        const { at, what, hint } = faultIn(saved, state, answers[i]);
        throw saved.error(at, `state ${first + i} does not parse${what}`, hint);
      }
      parsed.push({ term, ambiguous: other !== term });
    });
  }
  return parsed;
}

/** The last state, without the lines after it: the longest text that parses, or else the one at fault. */
async function withoutSequel(
  spec: Specification,
  saved: SavedText,
  states: readonly ListedState[],
): Promise<ListedState> {
  const n = states.length - 1;
  const whole = states[n];
  if ('term' in whole || !whole.ends?.length) return whole;
  const { at, text, ends } = whole;
  let length = text.length;
  for (;;) {
    const state = { ...whole, text: text.slice(0, length) };
    let fault = length - 1;
    try {
      const answer = await spec.session.maude.ask(commandFor(saved, state, n));
      if (parsesIn(answer, spec).length > 0) return state;
      fault = Math.min(fault, faultIn(saved, state, answer).at - at);
    } catch (error) {
      if (!(error instanceof SliceError) || error.code !== 'bad-input') throw error;
    }
    const shorter = ends.findLast((end) => end <= fault);
    if (shorter === undefined) return state;
    length = shorter;
  }
}

/** The command that parses a state. A listing of terms, which is never mixed with text, needs none. */
function commandFor(saved: SavedText, state: ListedState, n: number): string {
  if ('term' in state) {
    const odd = subterms(state.term).find(({ op }) => !isWellSpelled(op));
    if (odd) throw saved.error(state.at, `in state ${n}, ${excerptOf(odd.op.name)} is not a token`);
    return '';
  }
  try {
    const text = termText(state.text, `state ${n}`);
    return `parse ${state.kind ? atKind(text, state.kind) : text} .`;
  } catch (error) {
    throw error instanceof SliceError ? saved.error(state.at, error.message) : error;
  }
}

const STRING = /^"(?:\\[^\p{Cc}]|[^"\\\p{Cc}])*"$/u;

/** A literal or variable is spelled by the saved text, and must stay one token when Maude gets it. */
function isWellSpelled(op: Operator): boolean {
  if (op.role === 'symbol') return true;
  if (op.hook === 'StringSymbol') return STRING.test(op.name);
  const name = op.role === 'variable' ? bareName(op) : op.name;
  return tokenize(name)[0] === name && !/^[()[\]{},]$|\p{Cc}/u.test(name);
}

/** Where Maude's parser gave up on a state, and at what. */
function faultIn(
  saved: SavedText,
  { at, text }: { readonly at: number; readonly text: string },
  answer: string,
): { at: number; what: string; hint?: string } {
  const unknown = /: bad token (.+)\.$/m.exec(answer)?.[1];
  if (unknown) {
    const tokens = new Tokens(saved, at);
    while (tokens.token !== unknown && tokens.at < at + text.length) tokens.advance();
    const place = tokens.token === unknown ? tokens.at : at;
    return { at: place, what: ` at ${unknown.slice(0, 40)}`, hint: WRONG_MODULE };
  }
  // Maude repeats the tokens up to the one that it cannot take, after parentheses of our own.
  const repeated = /^(.*) <---\*HERE\*$/m.exec(answer)?.[1] ?? '';
  const strip = (part: string): string => part.replace(/[\s(]/g, '');
  let left = strip(repeated).length;
  let end = 0;
  for (; end < text.length && left > 0; end++) left -= strip(text[end]).length;
  if (left > 0) {
    const last = at + text.trimEnd().length - 1;
    return { at: last, what: ': it ends too soon, or is not of the kind of a state' };
  }
  const token = repeated.slice(repeated.lastIndexOf(' ') + 1).slice(0, 40);
  return { at: at + Math.max(0, end - 1), what: token && ` at ${token}`, hint: WRONG_MODULE };
}
