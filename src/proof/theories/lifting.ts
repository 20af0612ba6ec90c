import { prefix } from '../../maude/driver/evaluate.js';
import { ANY_PRECEDENCE, NO_ATTRIBUTES, UNIVERSAL } from '../../term/signature.js';
import { subterms } from '../../term/store.js';
import type { Theory } from '../../term/theory.js';
import { isFrozen, subsort, type Operator, type Sort, type Tree } from '../../term/types.js';
import { sortFor, termsOfStatement, type Names } from './names.js';
import { precedenceOf } from './restate.js';

/** The families of sorts that Reach(R) and Proof(R) give to the arrows of each kind. */
export interface ArrowSorts {
  readonly idle: string;
  readonly oneStep: string;
  readonly any: string;
}

export const node = (op: Operator, args: readonly Tree[] = [], count = 1n): Tree => ({
  op,
  args,
  count,
});

/** An operator outside any signature, for `print` alone. */
export function notation(name: string, shape: Partial<Operator> = {}): Operator {
  return {
    ...NO_ATTRIBUTES,
    id: -1,
    name,
    role: 'symbol',
    domain: [],
    kind: NO_KIND,
    ranks: [],
    syntax: [],
    order: 0,
    ambiguous: false,
    zero: false,
    identity: undefined,
    ...shape,
  };
}

/** `op` applied to texts, in prefix form. */
export const applied = (op: Operator, args: readonly string[], count = 1n): string =>
  prefix(
    node(
      op,
      args.map((arg) => node(notation(arg))),
      count,
    ),
  );

function sortNamed(name: string): Sort {
  return {
    id: -1,
    name,
    supersorts: new Set(),
    get kind() {
      return NO_KIND;
    },
  };
}

const NO_KIND: Sort = sortNamed('');

/**
 * Each operator lifted to arrows. It keeps its syntax, on kinds of its own, so the user's equations
 * and built-ins never see an arrow. Polymorphs would, and so their liftings are renamed.
 */
export class Lifting {
  readonly operators = new Map<Operator, Operator>();

  constructor(
    private readonly theory: Theory,
    names: Names,
    private readonly sorts: ArrowSorts,
  ) {
    const { signature, statements } = theory;
    const written = new Set(subterms(...statements.flatMap(termsOfStatement)).map(({ op }) => op));
    for (const declaration of signature.data.declarations) {
      const { name, domain } = declaration;
      if (domain.length === 0) continue;
      if (!signature.polymorphsNamed(name).includes(declaration)) {
        for (const op of signature.named(name)) if (op.domain.length > 0) this.add(op, {});
      } else if (domain.includes(UNIVERSAL)) {
        const renamed = {
          name: names.fresh(`lifted${name.replace(/[_`(){}[\],"]+/g, '-')}`),
          syntax: [],
        };
        for (const kind of signature.kinds) {
          const op = signature.instance(declaration, kind);
          // Maude warns of a conditional with no least sort, so ours must not be the first of its kind.
          if (op.hook !== 'BranchSymbol' || hasJoins(signature.sortsOf(kind)) || written.has(op))
            this.add(op, renamed);
        }
      }
    }
  }

  /** A frozen place takes idle arrows only, so a term that rewrites there has no sort. */
  declarations(op: Operator, lifted: Operator): string[] {
    const { idle, oneStep, any } = this.sorts;
    const attributes = attributesOf(lifted, op);
    const declare = (family: (place: number) => string, range: string): string => {
      const domain = op.domain.map((kind, i) => sortFor(family(i), kind)).join(' ');
      return `op ${lifted.name} : ${domain} -> ${sortFor(range, op.kind)}${attributes} .`;
    };
    const moving = unfrozenPlaces(op);
    return [
      declare(() => idle, idle),
      ...moving.map((place) => declare((i) => (i === place ? oneStep : idle), oneStep)),
      ...(moving.length ? [declare((i) => (moving.includes(i) ? any : idle), any)] : []),
    ];
  }

  private add(op: Operator, shape: Partial<Operator>): void {
    const ranks = [{ domain: [], range: sortNamed(sortFor(this.sorts.any, op.kind)), ctor: false }];
    const ambiguous = op.ambiguous && op.hook !== 'SuccSymbol';
    this.operators.set(op, {
      ...op,
      hook: undefined,
      identity: undefined,
      precedence: precedenceOf(this.theory.signature, op),
      ranks,
      ambiguous,
      ...shape,
    });
  }
}

/** True if any two of the sorts that have some sort above them have a least one. */
function hasJoins(sorts: readonly Sort[]): boolean {
  return sorts.every((a) =>
    sorts.every((b) => {
      const above = sorts.filter((upper) => subsort(a, upper) && subsort(b, upper));
      return above.length === 0 || above.some((least) => above.every((s) => subsort(least, s)));
    }),
  );
}

/** The set ν(f) of Definition 2.1. */
export const unfrozenPlaces = (op: Operator): number[] =>
  op.domain.flatMap((_, i) => (isFrozen(op, i) ? [] : [i]));

function attributesOf(
  { assoc, comm, iter, syntax, precedence, gather }: Operator,
  original: Operator,
): string {
  const letter = (most: number): string =>
    most === ANY_PRECEDENCE ? '&' : most < original.precedence ? 'e' : 'E';
  const attributes = [
    assoc && 'assoc',
    comm && 'comm',
    iter && 'iter',
    syntax.length > 0 && `prec ${precedence} gather (${gather.map(letter).join(' ')})`,
  ].filter(Boolean);
  return attributes.length ? ` [${attributes.join(' ')}]` : '';
}
