import { choiceMatters, disjoint } from '../../term/overlap.js';
import type { Signature } from '../../term/signature.js';
import type { Statement, Theory } from '../../term/theory.js';
import type { Operator, Tree } from '../../term/types.js';
import type { Session } from '../session/session.js';
import type { Specification } from '../session/specification.js';
import { LIST_STATEMENTS } from '../session/tags.js';

const COPY = 'MAUDE-SLICE-COPY';

/** Why the module's terms have no meta-representation, if that is so. */
export function whyNotRepresentable(signature: Signature): string | undefined {
  const sort = signature.data.kinds.flat().find((name) => /[.:]/.test(name));
  return sort && `a meta-term cannot name the sort ${sort}`;
}

/**
 * An operator in the terms that the meta-level might take for another. A meta-term gives only its
 * name and its arguments, and Maude looks among the declared operators before the polymorphs.
 */
export function unclearOperator(
  signature: Signature,
  terms: readonly Tree[],
): Operator | undefined {
  const trees = new Set(terms);
  const clear = new Set<Operator>();
  for (const { op, args } of trees) {
    for (const arg of args) trees.add(arg);
    if (args.length === 0 || clear.has(op)) continue;
    const declared = signature.named(op.name);
    const alike = (other: Operator): boolean =>
      other !== op &&
      other.domain.length === op.domain.length &&
      other.domain.every((kind, i) => kind === op.domain[i]);
    if (declared.some(alike)) return op;
    if (!declared.includes(op) && signature.polymorphsNamed(op.name).length > 1) return op;
    clear.add(op);
  }
  return undefined;
}

/** The statements of the meta-level's copy of the current module, which is a module that imports it. */
export const listCopy = ({ maude, module }: Session): Promise<string> =>
  maude.ask(
    [
      'set include BOOL off .',
      `sth ${COPY} is including ${module} . endsth`,
      'set include BOOL on .',
      LIST_STATEMENTS,
      `select ${module} .`,
    ].join('\n'),
  );

/**
 * Compares the module with the listing of its copy. Gives why the copy might take other steps; or else
 * the statements that it only prints in another way, each with the module's own text of it.
 */
export function compareCopy(
  { theory, statementsByText }: Specification,
  listing: string,
): string | Map<string, string> {
  const lines = new Set(listing.split('\n').filter((line) => /^c?(eq|rl|mb) /.test(line)));
  // The arguments of a commutative operator are sorted by when each sort first had a variable.
  const unlisted = [...statementsByText.keys()].filter((text) => !lines.has(text));
  const byPieces = new Map(unlisted.map((text) => [piecesOf(text), text]));
  const respelt = new Map<string, string>();
  const places = new Map<Statement, number>();
  for (const line of lines) {
    const text = statementsByText.has(line) ? line : (byPieces.get(piecesOf(line)) ?? line);
    const statement = statementsByText.get(text);
    if (!statement || (text !== line && matchMayDiffer(theory, statement, text, line))) continue;
    if (text !== line) respelt.set(line, text);
    places.set(statement, places.size);
  }
  const changed = [...statementsByText.values()].find((statement) => !places.has(statement));
  if (changed) {
    return (
      `the meta-level's copy of ${theory.name} puts the variables of ${named(changed)} ` +
      'in another order, and might match them in another way'
    );
  }
  const [first, second] = exchangedPair(theory, places) ?? [];
  if (!first || !second) return respelt;
  return (
    `Maude tries ${named(first)} before ${named(second)}, ` +
    `and the meta-level's copy of ${theory.name} tries them the other way round`
  );
}

/** A statement's terms and the words between them. In prefix form, a space in a term follows a comma. */
const wordsOf = (text: string): string[] => text.split(/(?<!,) /);

/** The same for two texts that differ only in the order of arguments. */
const piecesOf = (text: string): string =>
  wordsOf(text)
    .map((word) =>
      word
        .split(/[(), ]+/)
        .sort()
        .join(),
    )
    .join(' ');

/** Whether two texts of a statement differ in a pattern, of which it matters which match comes first. */
function matchMayDiffer(theory: Theory, statement: Statement, own: string, copy: string): boolean {
  const [words, others] = [wordsOf(own), wordsOf(copy)];
  const right = words.findIndex((word) => word === '=' || word === '=>') + 1;
  const isPattern = (i: number): boolean =>
    i < right || words[i + 1] === ':=' || (i > right && words[i - 1] === '=>');
  if (statement.kind === 'membership') return false;
  if (words.every((word, i) => word === others[i] || !isPattern(i))) return false;
  if (statement.kind === 'rule') return true;
  // Maude's library is confluent.
  return !!statement.source && (statement.left.op.assoc || choiceMatters(theory, statement));
}

/** Two statements that may apply to one term, and that `places` has in the other order. */
function exchangedPair(
  theory: Theory,
  places: ReadonlyMap<Statement, number>,
): [Statement, Statement] | undefined {
  const place = (statement: Statement): number => places.get(statement) ?? 0;
  const { statements } = theory;
  const tops = new Set(statements.map(({ left }) => left.op));
  for (const op of tops) {
    for (const tried of [theory.equationsFor(op), theory.rulesFor(op), theory.membershipsFor(op)]) {
      let latest = -1;
      for (const [i, second] of tried.entries()) {
        const exchanged = (first: Statement, j: number): boolean =>
          j < i && place(first) > place(second) && compete(theory, first, second);
        const first = latest > place(second) ? tried.find(exchanged) : undefined;
        if (first) return [first, second];
        latest = Math.max(latest, place(second));
      }
    }
  }
  return undefined;
}

/** Whether the order of two statements can decide which of them applies. */
function compete(theory: Theory, a: Statement, b: Statement): boolean {
  if (a.owise !== b.owise || a.sort !== b.sort) return false;
  // With extension, two patterns may match different parts of one list or tower.
  const extended =
    a.kind !== 'membership' && [a, b].some(({ left }) => left.op.assoc || left.op.iter);
  return extended || !disjoint(theory, a.left, b.left);
}

function named({ kind, label, left, source }: Statement): string {
  const what = label
    ? `the ${kind} ${label}`
    : `the ${kind} for ${left.op.name.replaceAll('`', '')}`;
  return source ? `${what} (${source.file}:${source.line})` : `${what} in Maude's library`;
}
