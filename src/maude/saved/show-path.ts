import type { Signature } from '../../term/signature.js';
import { ruleLabel } from '../output/rule-label.js';
import { WRONG_MODULE, type Candidate, type ListedState, type Listing } from './listing.js';
import { Tokens, type SavedText } from './saved-text.js';

const FIRST_STATE = /^\f? *state 0,\s/gm;
const STATE = /\s*state\s+\d+,\s+([^:]{1,500}):\s/y;
/** What may follow a state: a rule, a label (`show path states`), or something out of place. */
const AFTER_STATE = /^[ \t]*(?:===\[|--- ?\S* ?--->|arc \d+ ===>|state \d+,\s)/gm;
const END_OF_RULE = /\]===>|^ *(?:===\[|state \d+,\s)/gm;

/** Where the first line that lists a state starts, or -1. */
export const firstStateLine = (saved: SavedText): number =>
  saved.text.search(/^\f? *state \d+,\s/m);

/** Each answer to `show path`. */
export function findPaths(saved: SavedText, signature: Signature): Candidate[] {
  return [...saved.text.matchAll(FIRST_STATE)].map(({ index }) => ({
    at: index,
    read: () => readPath(saved, signature, index),
  }));
}

function readPath(saved: SavedText, signature: Signature, start: number): Listing {
  const end = saved.endOfOutput(start + 1);
  const text = saved.text.slice(0, end);
  const find = (pattern: RegExp, from: number): RegExpExecArray | null => {
    pattern.lastIndex = from;
    return pattern.exec(text);
  };
  const states: ListedState[] = [];
  for (let next = start; ;) {
    const n = states.length;
    const header = find(STATE, next);
    if (!header) {
      const rest = text.slice(next).trim();
      if (!rest.includes('\n')) throw saved.truncated(end, `before state ${n}`);
      throw saved.error(text.indexOf(rest, next), `expected state ${n} after the rule`);
    }
    const at = next + header[0].length;
    const sort = header[1].replace(/\s/g, '');
    const kind = signature.findSort(sort)?.kind;
    if (!kind) throw saved.error(at, `in state ${n}, the module has no sort ${sort}`, WRONG_MODULE);
    const arrow = find(AFTER_STATE, at);
    if (!arrow) {
      const last = lastState(saved, at, withoutLabels(text.slice(at), states));
      return { states: [...states, { at, kind, ...last }] };
    }
    next = arrow.index + arrow[0].length;
    const opening = arrow[0].trim();
    let label: string | undefined;
    if (opening === '===[') {
      const closing = find(END_OF_RULE, next);
      if (!closing) throw saved.truncated(end, `in the rule after state ${n}`);
      if (closing[0] !== ']===>') throw saved.error(next, `the rule after state ${n} does not end`);
      label = ruleLabel(text.slice(next, closing.index));
      next = closing.index + closing[0].length;
    } else if (opening.startsWith('---')) label = opening.slice(3, -4).trim() || undefined;
    else if (opening.startsWith('arc')) {
      throw saved.error(
        arrow.index,
        'this is a search graph, not a path',
        'save the answer to "show path N ."',
      );
    } else throw saved.error(arrow.index, `the rule after state ${n} is missing`);
    states.push({ at, kind, label, text: text.slice(at, arrow.index) });
  }
}

/** The last state runs to the `)` that closes a comment around it, and may end with any line. */
function lastState(saved: SavedText, at: number, text: string): { text: string; ends: number[] } {
  const ends: number[] = [];
  const tokens = new Tokens(saved, at - 1);
  let [depth, end] = [0, 0];
  for (; tokens.token !== '' && tokens.at < at + text.length; tokens.advance()) {
    const space = text.slice(end, tokens.at - at);
    // Maude wraps a term onto a line that starts with four spaces.
    if (depth === 0 && end > 0 && space.includes('\n') && !/^ *\n {4}$/.test(space)) ends.push(end);
    if (tokens.token === '(') depth++;
    else if (tokens.token === ')' && --depth < 0) break;
    end = tokens.at - at + tokens.token.length;
  }
  return { text: text.slice(0, end), ends };
}

/** Without a prompt, nothing parts the last state from a following answer to `show path labels`. */
function withoutLabels(last: string, before: readonly ListedState[]): string {
  const labels = before.map(({ label }) => `\n${label ?? '(unlabeled rule)'}`).join('');
  const text = last.trimEnd();
  return text.endsWith(labels) ? text.slice(0, text.length - labels.length) : text;
}
