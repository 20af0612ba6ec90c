import { SliceError } from '../errors.js';
import { Signature, UNIVERSAL, type Declaration, type SignatureData } from '../term/signature.js';
import { TermStore } from '../term/store.js';
import { sortOfVariable, type Operator, type Term, type Tree } from '../term/types.js';
import type { Nested } from './events.js';

/** How to ask a signature again for an operator that it made on demand. */
type Recipe =
  | readonly ['variable' | 'data', name: string, sort: string]
  | readonly ['literal', text: string, family: number]
  | readonly ['sort test', sort: string]
  | readonly ['instance', declaration: number, kind: string];

/** Applications in a flat list: operator, count if it is `iter`, arity if `assoc`, arguments. */
type Table = (number | string)[];

/**
 * A whole store as plain data. Every operator and term keeps its `id`, which orders multisets, so a
 * derivation that is built from the copy makes the choices that the first one made.
 */
export interface PortableTerms {
  readonly signature: SignatureData;
  readonly recipes: readonly Recipe[];
  readonly identities: readonly (readonly [operator: number, term: number])[];
  readonly terms: Table;
  /** Terms with the nesting they were written with, each after its arguments. */
  readonly trees: Table;
}

function recipeOf(signature: Signature, op: Operator): Recipe {
  if (op.role === 'variable' || (op.role === 'literal' && !op.hook)) {
    const sort = sortOfVariable(op).name;
    return [op.role === 'variable' ? 'variable' : 'data', op.name.slice(0, -sort.length - 1), sort];
  }
  if (op.role === 'literal') {
    const family = signature.hooked(op.hook ?? '').find(({ kind }) => kind === op.kind);
    return ['literal', op.name, (family as Operator).id];
  }
  if (op.hook === 'SortTestSymbol') return ['sort test', op.hookData as string];
  const declaration = signature.declarationOf(op) as Declaration;
  const kind = op.domain[declaration.domain.indexOf(UNIVERSAL)] ?? op.kind;
  return ['instance', signature.data.declarations.indexOf(declaration), kind.name];
}

function follow(signature: Signature, recipe: Recipe): Operator {
  switch (recipe[0]) {
    case 'variable':
      return signature.variable(recipe[1], signature.sort(recipe[2]));
    case 'data':
      return signature.asConstant(recipe[1], signature.sort(recipe[2]));
    case 'literal':
      return signature.literal(signature.operators[recipe[2]], recipe[1]);
    case 'sort test':
      return signature.sortTest(signature.sort(recipe[1]));
    case 'instance':
      return signature.instance(signature.data.declarations[recipe[1]], signature.sort(recipe[2]));
  }
}

function write(table: Table, { op, count }: Tree, args: readonly number[]): void {
  table.push(op.id);
  if (op.iter) table.push(count.toString());
  if (op.assoc) table.push(args.length);
  for (const arg of args) table.push(arg);
}

function read(
  table: Table,
  { operators }: Signature,
  visit: (op: Operator, args: number[], count: bigint) => void,
): void {
  for (let i = 0; i < table.length;) {
    const op = operators[table[i++] as number];
    const count = op.iter ? BigInt(table[i++]) : 1n;
    const arity = op.assoc ? (table[i++] as number) : op.domain.length;
    visit(op, table.slice(i, (i += arity)) as number[], count);
  }
}

/** Numbers trees: a term by its `id`, and any other nesting by a negative number. */
export class TermWriter {
  private readonly trees: Table = [];
  private readonly known = new Map<string, number>();

  constructor(private readonly store: TermStore) {}

  tree(root: Tree): number {
    const { store, known } = this;
    const stack = [{ tree: root, numbers: [] as number[], terms: [] as Term[] }];
    for (;;) {
      const { tree, numbers, terms } = stack[stack.length - 1];
      const interned = store.terms[(tree as Term).id] === tree;
      if (!interned && numbers.length < tree.args.length) {
        stack.push({ tree: tree.args[numbers.length], numbers: [], terms: [] });
        continue;
      }
      const term = interned ? (tree as Term) : store.make(tree.op, terms, tree.count);
      let number = term.id;
      const plain =
        term.op === tree.op &&
        term.args.length === numbers.length &&
        term.args.every((arg, i) => arg.id === numbers[i]);
      if (!interned && !plain) {
        const key = `${tree.op.id} ${tree.count} ${numbers.join()}`;
        if (!known.has(key)) {
          write(this.trees, tree, numbers);
          known.set(key, ~known.size);
        }
        number = known.get(key) as number;
      }
      stack.pop();
      if (stack.length === 0) return number;
      stack[stack.length - 1].numbers.push(number);
      stack[stack.length - 1].terms.push(term);
    }
  }

  /** To be called last, since reading an event adds terms to the store. */
  finish(): PortableTerms {
    const { signature } = this.store;
    const { data, operators } = signature;
    const terms: Table = [];
    // Arguments are mostly recent, and small distances compress well.
    for (const term of this.store.terms) {
      const distances = term.args.map(({ id }, i) => id - (term.args[i - 1] ?? term).id);
      write(terms, term, distances);
    }
    return {
      signature: data,
      recipes: operators
        .slice(new Signature(data).operators.length)
        .map((op) => recipeOf(signature, op)),
      identities: operators.flatMap(({ id, identity }) =>
        identity ? [[id, identity.id] as const] : [],
      ),
      terms,
      trees: this.trees,
    };
  }
}

/** The store again, and the trees that a `TermWriter` numbered. */
export class RestoredTerms {
  readonly store: TermStore;
  private readonly trees: Nested[] = [];

  constructor({ signature: data, recipes, identities, terms, trees }: PortableTerms) {
    const signature = new Signature(data);
    const store = (this.store = new TermStore(signature));
    for (const recipe of recipes) expectId(signature.operators.length, follow(signature, recipe));
    read(terms, signature, (op, distances, count) => {
      let id = store.terms.length;
      const args = distances.map((distance) => store.terms[(id += distance)]);
      expectId(store.terms.length, store.make(op, args, count));
    });
    for (const [op, term] of identities) signature.operators[op].identity = store.terms[term];
    read(trees, signature, (op, numbers, count) => {
      const args = numbers.map((number) => this.nested(number));
      const parts = args.map(({ term }) => term);
      this.trees.push({ op, count, args, term: store.make(op, parts, count) });
    });
  }

  nested(number: number): Nested {
    return number < 0 ? this.trees[~number] : new Canonical(this.store.terms[number]);
  }
}

/** A term whose nesting is the canonical one. It unfolds only as far as it is looked at. */
class Canonical implements Nested {
  readonly op: Operator;
  readonly count: bigint;
  private unfolded: readonly Nested[] | undefined;

  constructor(readonly term: Term) {
    this.op = term.op;
    this.count = term.count;
  }

  get args(): readonly Nested[] {
    return (this.unfolded ??= this.term.args.map((arg) => new Canonical(arg)));
  }
}

function expectId(expected: number, { id }: Operator | Term): void {
  if (id !== expected) throw new SliceError('self-check', 'the saved terms do not read back');
}
