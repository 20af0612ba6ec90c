import type { Operator, Term } from '../term/types.js';

/** The primitive operators of LTL; the others reduce to these. */
export type Connectives = Readonly<
  Record<'true' | 'false' | 'not' | 'next' | 'and' | 'or' | 'until' | 'release', Operator>
>;

/** One subformula. Its arguments are indexes of earlier ones. */
export type Subformula =
  | { readonly kind: 'true' }
  | { readonly kind: 'false' }
  | { readonly kind: 'literal'; readonly proposition: number; readonly holds: boolean }
  | { readonly kind: 'next'; readonly left: number }
  | {
      readonly kind: 'and' | 'or' | 'until' | 'release';
      readonly left: number;
      readonly right: number;
    };

/** A formula in negation normal form. The last subformula is the whole. */
export interface Formula {
  readonly subformulas: readonly Subformula[];
  readonly propositions: readonly Term[];
}

const DUALS = {
  true: 'false',
  false: 'true',
  next: 'next',
  and: 'or',
  or: 'and',
  until: 'release',
  release: 'until',
} as const;

/** Reads a reduced formula. Whatever is not a connective is a proposition, as it is to Maude. */
export function readFormula(root: Term, connectives: Connectives): Formula {
  const roles = new Map(
    (Object.keys(DUALS) as (keyof typeof DUALS)[]).map((role) => [connectives[role], role]),
  );
  const subformulas: Subformula[] = [];
  const propositions: Term[] = [];
  const indexes = new Map<number, number>();
  const keyOf = (term: Term, holds: boolean): number => term.id * 2 + Number(holds);
  const stack: [Term, boolean][] = [[root, true]];
  while (stack.length > 0) {
    const [term, holds] = stack[stack.length - 1];
    const role = roles.get(term.op);
    const negation = term.op === connectives.not;
    const args = role || negation ? term.args : [];
    const inner = negation ? !holds : holds;
    const waiting = args.filter((arg) => !indexes.has(keyOf(arg, inner)));
    if (waiting.length > 0) {
      for (const arg of waiting.reverse()) stack.push([arg, inner]);
      continue;
    }
    stack.pop();
    if (indexes.has(keyOf(term, holds))) continue;
    const [left, right] = args.map((arg) => indexes.get(keyOf(arg, inner)) as number);
    if (role) subformulas.push({ kind: holds ? role : DUALS[role], left, right });
    else if (!negation) {
      if (!propositions.includes(term)) propositions.push(term);
      subformulas.push({ kind: 'literal', proposition: propositions.indexOf(term), holds });
    }
    indexes.set(keyOf(term, holds), negation ? left : subformulas.length - 1);
  }
  return { subformulas, propositions };
}

/** An infinite run: positions 0 to `length - 1`, and then from `loop` again. */
export interface Shape {
  readonly length: number;
  readonly loop: number;
}

/** For each proposition and position: HOLDS, FAILS or UNKNOWN. */
export type Knowledge = readonly Int8Array[];
export const [HOLDS, FAILS, UNKNOWN] = [1, -1, 0];

/**
 * True if the formula holds at the start, whatever the unknown values are. May miss a tautology.
 * Where `taken` is UNKNOWN, it also holds if the step from that position is left out.
 */
export function follows(
  { subformulas }: Formula,
  { length, loop }: Shape,
  known: Knowledge,
  taken?: Int8Array,
): boolean {
  const rows: Uint8Array[] = [];
  for (const sub of subformulas) {
    const row = new Uint8Array(length);
    if (sub.kind === 'true') row.fill(1);
    else if (sub.kind === 'literal') {
      const values = known[sub.proposition];
      const wanted = sub.holds ? HOLDS : FAILS;
      for (let i = 0; i < length; i++) row[i] = values[i] === wanted ? 1 : 0;
    } else if (sub.kind === 'next') {
      row.set(rows[sub.left].subarray(1));
      row[length - 1] = rows[sub.left][loop];
      for (let i = 0; taken && i < length; i++) if (taken[i] === UNKNOWN) row[i] = 0;
    } else if (sub.kind !== 'false') combine(sub.kind, rows[sub.left], rows[sub.right], loop, row);
    rows.push(row);
  }
  return rows[rows.length - 1][0] === 1;
}

function combine(
  kind: 'and' | 'or' | 'until' | 'release',
  left: Uint8Array,
  right: Uint8Array,
  loop: number,
  row: Uint8Array,
): void {
  const last = row.length - 1;
  if (kind === 'and') for (let i = last; i >= 0; i--) row[i] = left[i] & right[i];
  else if (kind === 'or') for (let i = last; i >= 0; i--) row[i] = left[i] | right[i];
  else {
    // Once round the loop finds the fixed point at its start: least for until, greatest for release.
    let later = kind === 'until' ? 0 : 1;
    for (const first of [loop, 0]) {
      if (kind === 'until')
        for (let i = last; i >= first; i--) row[i] = later = right[i] | (left[i] & later);
      else for (let i = last; i >= first; i--) row[i] = later = right[i] & (left[i] | later);
    }
  }
}

/** Whether a proposition holds in a state of a path. */
export type Valuation = (state: number, proposition: Term) => boolean;
