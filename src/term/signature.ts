import type { Attributes, Operator, Rank, Sort } from './types.js';

/** One operator declaration, as plain data. `Universal` marks a polymorphic place. */
export interface Declaration extends Attributes {
  readonly name: string;
  readonly domain: readonly string[];
  readonly range: string;
  readonly ctor: boolean;
  readonly zero: boolean;
}

/** A signature as plain data. */
export interface SignatureData {
  /** The sorts of each kind, a maximal one first. */
  readonly kinds: readonly (readonly string[])[];
  /** Every sort strictly above each sort. */
  readonly supersorts: Readonly<Record<string, readonly string[]>>;
  /** In the order Maude made them. */
  readonly declarations: readonly Declaration[];
}

export const UNIVERSAL = 'Universal';
export const ANY_PRECEDENCE = 127;

export const NO_ATTRIBUTES: Attributes = {
  assoc: false,
  comm: false,
  idem: false,
  iter: false,
  identitySide: undefined,
  strategy: undefined,
  frozen: [],
  precedence: 0,
  gather: [],
  hook: undefined,
  hookData: undefined,
};

const LITERAL_FAMILIES = new Set([
  'StringSymbol',
  'QuotedIdentifierSymbol',
  'FloatSymbol',
  'SMT_NumberSymbol',
]);

type Draft = { -readonly [K in keyof Operator]: Operator[K] } & { ranks: Rank[] };

/** Splits an operator's name into its tokens: ``_`[_`]`` is `_ [ _ ]`. */
function syntaxOf(name: string, arity: number): string[] {
  const tokens = (name.match(/_|`[()[\]{},]|(?:"(?:\\.|[^"\\])*"|[^_`])+/g) ?? []).map((token) =>
    token.startsWith('`') ? token.slice(1) : token,
  );
  const places = tokens.filter((token) => token === '_').length;
  return places === arity && (arity > 0 || tokens.length > 1) ? tokens : [];
}

/** The sorts and operators of a module. Variables, literals and polymorphs are made on demand. */
export class Signature {
  readonly kinds: readonly Sort[];
  /** Every operator made so far, by `id`. */
  readonly operators: Operator[] = [];
  /** The constants that numerals count up from. */
  readonly zeros: readonly Operator[];
  private readonly sorts = new Map<string, Sort>();
  private readonly byName = new Map<string, Draft[]>();
  private readonly byHook = new Map<string, Operator[]>();
  private readonly polymorphs = new Map<string, Declaration[]>();
  private readonly made = new Map<string, Operator>();

  constructor(readonly data: SignatureData) {
    this.kinds = data.kinds.map((names) => this.addKind(names));
    for (const [name, above] of Object.entries(data.supersorts)) {
      const supersorts = this.sort(name).supersorts as Set<Sort>;
      for (const upper of above) supersorts.add(this.sort(upper));
    }
    for (const declaration of data.declarations) this.declare(declaration);
    this.zeros = this.operators.filter((op) => op.zero);
    this.markAmbiguous();
  }

  /** A sort by name. A kind may be named by any of its sorts: `[Nat]`, `[Int,Nat]`. */
  findSort(name: string): Sort | undefined {
    if (!name.startsWith('[')) return this.sorts.get(name);
    let depth = 0;
    let end = 1;
    for (; end < name.length - 1 && (depth > 0 || name[end] !== ','); end++) {
      if (name[end] === '{') depth++;
      if (name[end] === '}') depth--;
    }
    return this.sorts.get(name.slice(1, end))?.kind;
  }

  sort(name: string): Sort {
    const sort = this.findSort(name);
    if (!sort) throw new RangeError(`no sort ${name}`);
    return sort;
  }

  sortsOf(kind: Sort): Sort[] {
    return this.data.kinds[this.kinds.indexOf(kind)].map((name) => this.sort(name));
  }

  /** The declared, monomorphic operators of that name. */
  named(name: string): readonly Operator[] {
    return this.byName.get(name) ?? [];
  }

  hooked(hook: string): readonly Operator[] {
    return this.byHook.get(hook) ?? [];
  }

  variable(name: string, sort: Sort): Operator {
    return this.constant(`${name}:${sort.name}`, 'variable', sort, Number.MAX_SAFE_INTEGER);
  }

  /** A string, quoted identifier or float of the given family, as Maude spells it. */
  literal(family: Operator, text: string): Operator {
    const key = `${family.id} ${text}`;
    let op = this.made.get(key);
    if (!op) {
      const rank = family.ranks.find((r) => literalFits(family, text, r)) ?? family.ranks[0];
      op = this.add(
        { ...NO_ATTRIBUTES, hook: family.hook },
        { name: text, role: 'literal', domain: [], range: rank.range, order: family.order },
      );
      (op as Draft).ambiguous =
        family.hook === 'SMT_NumberSymbol' ||
        this.hooked(family.hook ?? '').length > 1 ||
        this.byName.has(text);
      this.made.set(key, op);
    }
    return op;
  }

  /** A variable that stands in the term to reduce is data, like a constant. */
  asConstant(name: string, sort: Sort): Operator {
    return this.constant(`${name}:${sort.name}`, 'literal', sort, Number.MAX_SAFE_INTEGER - 1);
  }

  /** The polymorphs of that name. A module that imports a renamed BOOL has two of `_==_`. */
  polymorphsNamed(name: string): readonly Declaration[] {
    return this.polymorphs.get(name) ?? [];
  }

  polymorph(name: string): Declaration | undefined {
    return this.polymorphsNamed(name)[0];
  }

  /** The polymorph that an operator is an instance of. */
  declarationOf(op: Operator): Declaration | undefined {
    const fits = (sort: string, kind: Sort): boolean =>
      sort === UNIVERSAL || this.findSort(sort)?.kind === kind;
    return this.polymorphsNamed(op.name).find(
      ({ domain, range }) =>
        domain.length === op.domain.length &&
        fits(range, op.kind) &&
        domain.every((sort, i) => fits(sort, op.domain[i])),
    );
  }

  /** A polymorphic operator at one kind. */
  instance(declaration: Declaration, kind: Sort): Operator {
    const namesakes = this.polymorphsNamed(declaration.name);
    const key = `${declaration.name} ${namesakes.indexOf(declaration)} @ ${kind.id}`;
    let op = this.made.get(key);
    if (!op) {
      const at = (sort: Sort) => (name: string) => (name === UNIVERSAL ? sort : this.sort(name));
      const rankAt = (sort: Sort): Rank => ({
        domain: declaration.domain.map(at(sort)),
        range: at(sort)(declaration.range),
        ctor: declaration.ctor,
      });
      const draft = this.add(declaration, {
        ...rankAt(kind),
        name: declaration.name,
        role: 'symbol',
        order: this.operators.length,
      });
      if (declaration.hook === 'BranchSymbol') draft.ranks.push(...this.sortsOf(kind).map(rankAt));
      draft.ambiguous =
        declaration.domain.length === 0 ||
        ((namesakes.length > 1 || this.byName.has(declaration.name)) &&
          declaration.range !== UNIVERSAL);
      this.made.set(key, (op = draft));
    }
    return op;
  }

  /** The built-in predicate `_:: S`. */
  sortTest(sort: Sort): Operator {
    const name = `_::\`${sort.name}`;
    let op = this.made.get(name);
    if (!op) {
      const range = this.hooked('SystemTrue')[0].ranks[0].range;
      const draft = this.add(
        {
          ...NO_ATTRIBUTES,
          hook: 'SortTestSymbol',
          hookData: sort.name,
          precedence: 51,
          gather: [50],
        },
        { name, role: 'symbol', domain: [sort.kind], range, order: this.operators.length },
      );
      draft.syntax = ['_', '::', sort.name];
      this.made.set(name, (op = draft));
    }
    return op;
  }

  private constant(name: string, role: Operator['role'], range: Sort, order: number): Operator {
    const key = `${role} ${name}`;
    let op = this.made.get(key);
    if (!op)
      this.made.set(key, (op = this.add(NO_ATTRIBUTES, { name, role, domain: [], range, order })));
    return op;
  }

  private addKind(names: readonly string[]): Sort {
    const kind = {
      id: this.sorts.size,
      name: `[${names[0]}]`,
      supersorts: new Set(),
    } as unknown as {
      -readonly [K in keyof Sort]: Sort[K];
    };
    kind.kind = kind;
    this.sorts.set(kind.name, kind);
    for (const name of names) {
      const supersorts = new Set<Sort>([kind]);
      const sort: Sort = { id: this.sorts.size, name, kind, supersorts };
      supersorts.add(sort);
      this.sorts.set(name, sort);
    }
    return kind;
  }

  private declare(declaration: Declaration): void {
    const { name, ctor, hook } = declaration;
    if (declaration.range === UNIVERSAL || declaration.domain.includes(UNIVERSAL)) {
      if (!this.findSort(UNIVERSAL))
        return void this.polymorphs.set(name, [...this.polymorphsNamed(name), declaration]);
    }
    const domain = declaration.domain.map((sort) => this.sort(sort));
    const range = this.sort(declaration.range);
    const family = this.byName.get(name) ?? [];
    this.byName.set(name, family);
    const same = family.find((op) => op.kind === range.kind && sameKinds(op.domain, domain));
    if (same) return void same.ranks.push({ domain, range, ctor });
    const order = this.operators.length;
    const op = this.add(declaration, { name, role: 'symbol', domain, range, ctor, order });
    op.zero = declaration.zero;
    family.push(op);
    if (hook) this.byHook.set(hook, [...this.hooked(hook), op]);
  }

  private add(
    attributes: Attributes,
    shape: Pick<Operator, 'name' | 'role' | 'order'> & Omit<Rank, 'ctor'> & { ctor?: boolean },
  ): Draft {
    const { name, role, order, domain, range, ctor = role !== 'symbol' } = shape;
    // Spelled out so that every operator has one shape, which keeps property reads fast.
    const op: Draft = {
      id: this.operators.length,
      name,
      role,
      domain: domain.map((sort) => sort.kind),
      kind: range.kind,
      ranks: [{ domain, range, ctor }],
      syntax: role === 'symbol' ? syntaxOf(name, domain.length) : [],
      order,
      ambiguous: false,
      zero: false,
      identity: undefined,
      assoc: attributes.assoc,
      comm: attributes.comm,
      idem: attributes.idem,
      iter: attributes.iter,
      identitySide: attributes.identitySide,
      strategy: attributes.strategy,
      frozen: attributes.frozen,
      precedence: attributes.precedence,
      gather: attributes.gather,
      hook: attributes.hook,
      hookData: attributes.hookData,
    };
    this.operators.push(op);
    return op;
  }

  private markAmbiguous(): void {
    const numeralsClash =
      this.hooked('SuccSymbol').length > 1 ||
      [...this.byName.keys()].some((n) => /^-?[1-9]\d*$/.test(n));
    for (const [name, family] of this.byName) {
      for (const op of family) {
        op.ambiguous =
          this.polymorphsNamed(name).some(({ domain }) => domain.length === op.domain.length) ||
          family.some((other) => other !== op && sameKinds(other.domain, op.domain)) ||
          (op.domain.length === 0 && (family.length > 1 || /^(-?[1-9]|["'])/.test(name))) ||
          (numeralsClash && op.hook === 'SuccSymbol');
      }
    }
  }
}

/** True for the placeholder that declares a family of literals, such as `<Strings>`. */
export const isLiteralFamily = (op: Operator): boolean =>
  op.role === 'symbol' && LITERAL_FAMILIES.has(op.hook ?? '');

function sameKinds(a: readonly Sort[], b: readonly Sort[]): boolean {
  return a.length === b.length && a.every((sort, i) => sort.kind === b[i].kind);
}

/** Whether `rank` is the one that Maude gives the literal: `Char` for "a", `Constant` for 'a.S. */
function literalFits(family: Operator, text: string, rank: Rank): boolean {
  const lowest = family.ranks.every((other) => rank.range.supersorts.has(other.range));
  const highest = family.ranks.every((other) => other.range.supersorts.has(rank.range));
  if (family.hook === 'StringSymbol')
    return /^"([^\\]|\\\D|\\\d{3})"$/.test(text) ? lowest : highest;
  if (family.hook === 'FloatSymbol') return text.endsWith('Infinity') ? highest : lowest;
  const qid = text.slice(1);
  const wanted =
    /^[^.:]*`\[.*`\]$/.test(qid) && qid.startsWith('`[')
      ? 'Kind'
      : /.\.[^.:]+$/.test(qid)
        ? 'Constant'
        : /.:[^.:]+$/.test(qid)
          ? 'Variable'
          : /[.:]|`[[\]()]/.test(qid)
            ? 'Qid'
            : 'Sort';
  const known = family.ranks.some((other) => other.range.name === wanted);
  return known ? rank.range.name === wanted : highest;
}
