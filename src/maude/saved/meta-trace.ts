import { SliceError } from '../../errors.js';
import type { Term } from '../../term/types.js';
import { metaLeaf } from '../output/meta-term.js';
import { unquoteSort } from '../output/op-name.js';
import type { Readings, Resolver } from '../output/resolve.js';
import {
  resolving,
  type Candidate,
  type ListedRule,
  type ListedState,
  type Listing,
} from './listing.js';
import { Tokens, type SavedText } from './saved-text.js';

const RESULT = /^\f?result (?:Trace\??|TraceStep):\s/gm;
const FIRST_STEP = /^\f? *\{\s*'/m;

/** Each Trace term that is a command's result, or else, if `bareToo`, one that stands alone. */
export function findTraces(saved: SavedText, resolver: Resolver, bareToo: boolean): Candidate[] {
  const starts = [...saved.text.matchAll(RESULT)].map((found) => found.index + found[0].length);
  const bare = bareToo ? saved.text.search(FIRST_STEP) : -1;
  // A brace before the first step belongs to a step whose start is lost.
  if (starts.length === 0 && bare >= 0 && !/[{}]/.test(saved.text.slice(0, bare)))
    starts.push(bare);
  return starts.map((at) => ({ at, read: () => readTrace(new Tokens(saved, at), resolver) }));
}

/** Reads `{term, type, rule} {term, type, rule} ...`, the result of `metaSearchPath`. */
function readTrace(tokens: Tokens, resolver: Resolver): Listing {
  const { saved } = tokens;
  const empty = /^\(?(nil|failure)\b/.exec(saved.text.slice(tokens.at, tokens.at + 10))?.[1];
  if (empty) {
    const why = empty === 'nil' ? 'has no step' : 'is a failure: the search had no solution';
    throw new SliceError('nothing-to-slice', `the trace ${why}`, {
      location: saved.locate(tokens.at),
    });
  }
  const states: ListedState[] = [];
  let lastRule: ListedRule;
  do {
    const where = `in state ${states.length}`;
    tokens.expect('{', where);
    const { at } = tokens;
    const readings = readMetaTerm(tokens, resolver, where);
    tokens.expect(',', where);
    if (!tokens.token.startsWith("'")) throw tokens.unexpected('a sort', where);
    const sort = unquoteSort(tokens.advance().slice(1));
    tokens.expect(',', where);
    const term = resolving(saved, at, where, () => resolver.restrict(readings, sort)) as Term;
    lastRule = readRule(tokens, resolver, `in the rule after state ${states.length}`);
    states.push({ at, term, label: lastRule.label });
  } while (hasMoreSteps(tokens));
  return { states, lastRule };
}

/** Other text may follow the last step. What looks like part of a step is a damaged one. */
function hasMoreSteps({ saved, token, at, end }: Tokens): boolean {
  return token === '{' || /\]\s*\.\s*\}/.test(saved.text.slice(at, end));
}

function readMetaTerm(tokens: Tokens, resolver: Resolver, where: string): Readings {
  const open: { name: string; at: number; args: Readings[] }[] = [];
  for (;;) {
    const { at } = tokens;
    if (!tokens.token.startsWith("'")) throw tokens.unexpected('a meta-term', where);
    const qid = tokens.advance();
    if (tokens.token === '[' && opensArguments(tokens)) {
      open.push({ name: qid.slice(1), at, args: [] });
      tokens.advance();
      continue;
    }
    // A name that the end of the text cut in two is not the module's fault.
    if (tokens.token === '') throw tokens.unexpected('more', where);
    let value = resolving(tokens.saved, at, where, () => metaLeaf(resolver, qid));
    for (;;) {
      const top = open.at(-1);
      if (!top) return value;
      top.args.push(value);
      if (tokens.accept(',')) break;
      tokens.expect(']', where);
      open.pop();
      value = resolving(tokens.saved, top.at, where, () => resolver.apply(top.name, top.args));
    }
  }
}

/** Tells `'f['a.S]` from a constant followed by attributes, `'a.S [none]`. */
function opensArguments({ saved, at }: Tokens): boolean {
  const attribute = /\s*[a-z]/y;
  attribute.lastIndex = at + 1;
  return !attribute.test(saved.text);
}

/** Reads a rule and the brace after it. Its condition is passed over. */
function readRule(tokens: Tokens, resolver: Resolver, where: string): ListedRule {
  const { at } = tokens;
  if (!tokens.accept('rl') && !tokens.accept('crl')) throw tokens.unexpected('rl or crl', where);
  let sides: ListedRule['sides'];
  try {
    const left = readMetaTerm(tokens, resolver, where);
    tokens.expect('=>', where);
    sides = resolver.pair(left, readMetaTerm(tokens, resolver, where));
  } catch (error) {
    // The rule may have been edited since; its label, or the states around it, still identify it.
    if (!(error instanceof SliceError)) throw error;
  }
  let label: string | undefined;
  while (!tokens.accept('.')) {
    if (['', '{', '}'].includes(tokens.token)) throw tokens.unexpected('a full stop', where);
    if (tokens.advance() === 'label' && tokens.accept('(')) label = tokens.advance().slice(1);
  }
  tokens.expect('}', where);
  return { at, label, sides };
}
