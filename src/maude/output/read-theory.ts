import { excerptOf, SliceError } from '../../errors.js';
import {
  ANY_PRECEDENCE,
  Signature,
  type Declaration,
  type SignatureData,
} from '../../term/signature.js';
import { TermStore } from '../../term/store.js';
import { Theory, type Fragment, type Statement, type StatementSource } from '../../term/theory.js';
import type { IdentitySide, Term } from '../../term/types.js';
import { readOperatorName } from './op-name.js';
import { endOfName, TermReader } from './read-term.js';

/** Maude's answers to `show sorts`, `show kinds` and `show ops`. */
export interface Listing {
  readonly sorts: string;
  readonly kinds: string;
  readonly ops: string;
}

/** A theory, with what it takes to read Maude's later output about it. */
export interface ReadTheory {
  readonly theory: Theory;
  readonly terms: TermReader;
  /** The statements by the line that the tracer prints for each. */
  readonly statementsByText: ReadonlyMap<string, Statement>;
}

/** A reader for the terms of a module. */
export function readTerms(listing: Listing): TermReader {
  const { data, identities } = readSignature(listing);
  const store = new TermStore(new Signature(data));
  const terms = new TermReader(store);
  for (const [declaration, text] of identities) {
    const kind = store.signature.findSort(declaration.range)?.kind;
    for (const op of store.signature.named(declaration.name)) {
      if (op.kind === kind && op.identitySide)
        op.identity = terms.resolver.choose(terms.readings(text, 0), kind);
    }
  }
  return terms;
}

/** `listing` is Maude's answer to `show mbs`, `show eqs` and `show rls`. */
export function readTheory(
  name: string,
  terms: TermReader,
  listing: string,
  sourceOf: (line: string) => StatementSource | undefined,
): ReadTheory {
  const statementsByText = new Map<string, Statement>();
  for (const line of listing.split('\n')) {
    if (!/^c?(eq|rl|mb) /.test(line) || statementsByText.has(line)) continue;
    try {
      statementsByText.set(line, readStatement(line, statementsByText.size, terms, sourceOf(line)));
    } catch (error) {
      if (!(error instanceof SliceError)) throw error;
      throw new SliceError(
        error.code,
        `cannot read a statement that Maude listed: ${error.message}`,
        { excerpt: excerptOf(line) },
      );
    }
  }
  return {
    theory: new Theory(name, terms.store, [...statementsByText.values()]),
    terms,
    statementsByText,
  };
}

function readSignature(listing: Listing): {
  data: SignatureData;
  identities: Map<Declaration, string>;
} {
  const kinds: string[][] = [];
  for (const line of listing.kinds.split('\n')) {
    if (line.startsWith('[')) kinds.push([]);
    const sort = /^\t\d+\t(\S+)/.exec(line)?.[1];
    if (sort) kinds[kinds.length - 1].push(sort);
  }
  const supersorts: Record<string, string[]> = Object.create(null) as Record<string, string[]>;
  for (const [, sort, chain] of listing.sorts.matchAll(/^sort (\S+) \.\tsubsorts? (.*) \.$/gm)) {
    const groups = chain.split(' < ').map((group) => group.split(' '));
    supersorts[sort] = groups.slice(groups.findIndex((group) => group.includes(sort)) + 1).flat();
  }
  const identities = new Map<Declaration, string>();
  const read = listing.ops
    .split(/^op /m)
    .slice(1)
    .map((text) => readDeclaration(text.trimEnd()));
  const kindOf = (sort: string): string[] | undefined =>
    kinds.find((sorts) => sorts.includes(sort));
  const successors = read.filter(({ zeroName }) => zeroName);
  const declarations = read.map(({ declaration: plain, identity }) => {
    const zero =
      plain.domain.length === 0 &&
      successors.some(
        (s) => s.zeroName === plain.name && kindOf(s.declaration.range) === kindOf(plain.range),
      );
    const declaration = { ...plain, zero };
    if (identity) identities.set(declaration, identity);
    return declaration;
  });
  return { data: { kinds, supersorts, declarations }, identities };
}

/** The end of the prefix-form term that starts at `start`. */
function endOfTerm(text: string, start: number): number {
  let depth = 0;
  for (let i = start; ; i++) {
    i = endOfName(text, i);
    if (text[i] === '(') depth++;
    else if (i >= text.length || depth === 0) return i;
    else if (text[i] === ')') depth--;
  }
}

function readDeclaration(text: string): {
  declaration: Declaration;
  identity?: string;
  zeroName?: string;
} {
  const { name, end: nameEnd } = readOperatorName(text);
  const parts = /^ : (.*?) ?[-~]> (\S+)(?: \[(.*)\])? \.$/s.exec(text.slice(nameEnd));
  if (!parts)
    throw new SliceError('self-check', 'cannot read an operator that Maude listed', {
      excerpt: `op ${text}`,
    });
  const domain = parts[1] ? parts[1].split(' ') : [];
  let rest = parts[3] ?? '';
  const identityAt = /^(?:[a-z]+ |poly \([\d ]+\) )*?(left |right )?id: /.exec(rest);
  const identity =
    identityAt && rest.slice(identityAt[0].length, endOfTerm(rest, identityAt[0].length));
  if (identityAt && identity)
    rest = identityAt[0] + rest.slice(identityAt[0].length + identity.length);
  const hook = /^\s+id-hook (\S+?)(?: \((.*?)\))?\)?(?: metadata .*)?$/m.exec(rest);
  const zeroName = /term-hook zeroTerm \(\(?([^()]+)\)/.exec(rest)?.[1];
  rest = rest.replace(/"(?:\\.|[^"\\])*"/g, '').replace(/\b(special|latex) \(.*/s, '');
  const words = rest.split(' ');
  const has = (word: string): boolean => words.includes(word);
  const list = (word: string): string[] | undefined => {
    const start = has(word) ? rest.indexOf(`${word} (`) : -1;
    return start < 0
      ? undefined
      : rest.slice(start + word.length + 2, rest.indexOf(')', start)).split(' ');
  };
  const precedence = Number(/\bprec (\d+)/.exec(rest)?.[1] ?? 0);
  const strategy = list('strat')?.map(Number);
  const places = domain.map((_, i) => i);
  const comm = has('comm');
  return {
    declaration: {
      name,
      domain,
      range: parts[2],
      ctor: has('ctor'),
      zero: false,
      assoc: has('assoc'),
      comm,
      idem: has('idem'),
      iter: has('iter'),
      identitySide: identityAt
        ? (!comm && (identityAt[1]?.trim() as IdentitySide)) || 'both'
        : undefined,
      strategy: strategy && effectiveStrategy(strategy, domain.length, comm || has('assoc')),
      frozen: list('frozen')?.map((place) => Number(place) - 1) ?? (has('frozen') ? places : []),
      precedence,
      gather:
        list('gather')?.map((g) =>
          g === '&' ? ANY_PRECEDENCE : Math.max(0, precedence - (g === 'e' ? 1 : 0)),
        ) ?? places.map(() => precedence),
      // Objects are marked for Maude's fair rewriting, but nothing computes them.
      hook: hook?.[1] === 'ObjectConstructorSymbol' ? undefined : hook?.[1],
      hookData: hook?.[2],
    },
    identity: identity ?? undefined,
    zeroName,
  };
}

/** The strategy that Maude follows: it ends at the top, and treats permutable arguments alike. */
function effectiveStrategy(
  written: number[],
  arity: number,
  permutable: boolean,
): number[] | undefined {
  let strategy = written[written.length - 1] === 0 ? written : [...written, 0];
  if (permutable && strategy.some((place) => place > 0))
    strategy = strategy[0] === 0 ? [0, 1, 2, 0] : [1, 2, 0];
  const eager =
    strategy.length === arity + 1 && strategy.every((place, i) => place === (i + 1) % (arity + 1));
  return eager ? undefined : strategy;
}

/** Reads the condition that starts at `start`, and leaves `terms.end` after it. */
export function readCondition(line: string, start: number, terms: TermReader): Fragment[] {
  const fragments: Fragment[] = [];
  const { resolver, store } = terms;
  for (let at = start; ; at = terms.end + ' /\\ '.length) {
    const first = terms.readings(line, at);
    const relation = line.slice(terms.end + 1, line.indexOf(' ', terms.end + 1));
    const next = terms.end + relation.length + 2;
    if (relation === ':') {
      terms.end = endOfName(line, next);
      const sort = store.signature.sort(line.slice(next, terms.end));
      fragments.push({
        kind: 'sort',
        term: resolver.restrict(first, sort.name) as Statement['left'],
        sort,
      });
    } else {
      const [left, right] = resolver.pair(first, terms.readings(line, next));
      if (relation === '=') fragments.push({ kind: 'equality', left, right });
      else if (relation === ':=') fragments.push({ kind: 'match', pattern: left, term: right });
      else fragments.push({ kind: 'rewrite', term: left, pattern: right });
    }
    if (!line.startsWith(' /\\ ', terms.end)) return fragments;
  }
}

const KINDS = { eq: 'equation', rl: 'rule', mb: 'membership' } as const;

/** Reads a statement with its label in front, as Maude 3.5 prints it, or behind, as 3.2 does. */
function readStatement(
  line: string,
  id: number,
  terms: TermReader,
  source: StatementSource | undefined,
): Statement {
  const [head, keyword, frontLabel] = /^c?(eq|rl|mb) (?:\[(\S+)\] : )?/.exec(
    line,
  ) as RegExpExecArray;
  const kind = KINDS[keyword as keyof typeof KINDS];
  const first = terms.readings(line, head.length);
  const next = line.indexOf(' ', terms.end + 1) + 1;
  const groups = (terms.resolver.groups = new Map<Term, readonly Term[]>());
  let sort: Statement['sort'];
  let second: typeof first;
  if (kind === 'membership') {
    terms.end = endOfName(line, next);
    sort = terms.store.signature.sort(line.slice(next, terms.end));
    second = terms.resolver.restrict(first, sort.name);
  } else second = terms.readings(line, next);
  const [left, right] = terms.resolver.pair(first, second);
  const condition = line.startsWith(' if ', terms.end)
    ? readCondition(line, terms.end + 4, terms)
    : [];
  terms.resolver.groups = undefined;
  const attributes = line.slice(terms.end).replace(/"(?:\\.|[^"\\])*"/g, '""');
  return {
    id,
    kind,
    label: frontLabel ?? /[[ ]label (\S+?)(?: |\] \.$)/.exec(attributes)?.[1],
    left,
    right,
    sort,
    condition,
    groups,
    owise: /(?<!label)[[ ]owise[\] ]/.test(attributes),
    executable: !/(?<!label)[[ ]nonexec[\] ]/.test(attributes),
    source,
  };
}
