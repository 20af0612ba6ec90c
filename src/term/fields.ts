import { subterms } from './store.js';
import type { Theory } from './theory.js';
import type { Operator, Term } from './types.js';

const found = new WeakMap<Theory, ReadonlySet<Operator>>();

/**
 * The fields of records, such as the attribute `bal:_` of an account: unary symbols in a multiset
 * that rules may update, but that none adds or takes away, except together with their record.
 */
export function fieldsOf(theory: Theory): ReadonlySet<Operator> {
  const known = found.get(theory);
  if (known) return known;
  const [fields, others] = [new Set<Operator>(), new Set<Operator>()];
  for (const { kind, left, right } of theory.statements) {
    if (kind !== 'rule') continue;
    for (const [side, other] of [
      [left, right],
      [right, left],
    ]) {
      const opposite = new Set(subterms(other).map(({ op }) => op));
      for (const { op, record } of unaryElements(side)) {
        if (opposite.has(op)) fields.add(op);
        else if (!record || opposite.has(record)) others.add(op);
      }
    }
  }
  for (const op of others) fields.delete(op);
  found.set(theory, fields);
  return fields;
}

/** Each unary symbol of a term, with the nearest symbol above it that is no list. */
function unaryElements(root: Term): { op: Operator; record: Operator | undefined }[] {
  const places: { term: Term; record: Operator | undefined }[] = [
    { term: root, record: undefined },
  ];
  for (const { term, record } of places)
    for (const arg of new Set(term.args))
      places.push({ term: arg, record: term.op.assoc ? record : term.op });
  return places.flatMap(({ term: { op, args }, record }) =>
    args.length === 1 && !op.iter ? [{ op, record }] : [],
  );
}
