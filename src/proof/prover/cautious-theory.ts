import { prefix } from '../../maude/driver/evaluate.js';
import type { Declaration } from '../../term/signature.js';
import { SortSafety } from '../../term/sort-safety.js';
import { subterms, variablesOf } from '../../term/store.js';
import type { Statement, Theory } from '../../term/theory.js';
import { isKind, type Operator, type Rank, type Term } from '../../term/types.js';
import { applied, node } from '../theories/lifting.js';
import { termsOfStatement } from '../theories/names.js';
import { redexHolders } from '../theories/redexes.js';
import {
  call,
  sentence,
  sortLines,
  statementText,
  type OperatorLine,
} from '../theories/restate.js';
import { Alternatives, seesWholeSubject } from './alternatives.js';
import { Apartness } from './apartness.js';
import type { Dialect } from './dialect.js';
import type { Shapes } from './shapes.js';
import { Stability } from './stability.js';

/** Built-ins that act on literals alone, and so never mistake a fresh constant for a value. */
const LITERAL_HOOKS =
  /^(Succ|Minus|Division|(ACU_|CUI_)?NumberOp|(Float|String|QuotedIdentifier)(Op)?|RandomOp)Symbol$|^System(True|False)$/;

const isDistrusted = ({ hook }: Pick<Operator, 'hook'>): boolean =>
  hook !== undefined && !LITERAL_HOOKS.test(hook);

/** An `owise` equation whose alternatives cannot be refuted, since they match with extension or collapse. */
const isUnguardable = ({ owise, left }: Statement): boolean => owise && !seesWholeSubject(left);

/**
 * The theory, changed so that whatever Maude derives about a term with fresh constants holds of all
 * its instances. Where Maude would take a fresh constant to be unlike everything, it is stuck instead.
 */
export class CautiousTheory {
  /** The built-ins that are defined again by equations. */
  private readonly redefined: readonly Operator[];
  readonly stability: Stability;
  private readonly opaque: ReadonlySet<Operator>;
  readonly alternatives: Alternatives;
  private readonly truth: { readonly yes: string; readonly no: string } | undefined;

  constructor(
    private readonly dialect: Dialect,
    private readonly shapes: Shapes,
    private readonly declared: readonly OperatorLine[],
  ) {
    const { signature } = dialect.theory;
    const [yes, no] = ['SystemTrue', 'SystemFalse'].map((hook) => signature.hooked(hook).at(0));
    this.truth = yes && no && { yes: prefix(node(yes)), no: prefix(node(no)) };
    this.redefined = signature.operators.filter((op) => dialect.redefines(op));
    this.opaque = opaqueOperators(dialect.theory, new Set(this.redefined));
    this.alternatives = new Alternatives(dialect, shapes, this.opaque);
    this.stability = new Stability(dialect, shapes, this.alternatives);
  }

  /** The declarations and statements, with a fresh constant for each variable of `terms`. `patterns` will be matched. */
  lines(terms: readonly Term[], patterns: readonly Term[]): string[] {
    const { dialect: d, shapes, opaque, alternatives, stability } = this;
    const statements = d.theory.statements
      .filter((statement) => statement.executable && !isUnguardable(statement))
      .map((statement) =>
        statementText(statement, {
          text: (term) => d.text(term),
          guards: statement.kind === 'equation' ? alternatives.guards(statement) : [],
          lastGuards: stability.guards(statement),
          label: statement.kind === 'rule' ? d.name('rule', statement.id) : undefined,
        }),
      );
    const { operators } = d.theory.signature;
    const written = [
      ...terms,
      ...d.theory.statements.flatMap(termsOfStatement),
      ...operators.flatMap(({ identity }) => identity ?? []),
    ];
    const used = new Set(subterms(...written).map(({ op }) => op));
    const holders = redexHolders(d.theory, operators);
    const matched = new Set(subterms(...patterns).map(({ op }) => op));
    for (const op of used) {
      if (op.role !== 'symbol' || shapes.isInert(op)) continue;
      if (holders.has(op) || matched.has(op)) stability.declare(op);
      stability.declareStuck(op);
    }
    const apartness = new Apartness(
      d,
      shapes,
      new Set([...opaque, ...this.redefined]),
      operators.filter((op) => op.role === 'symbol' && used.has(op)),
    );
    return [
      ...sortLines(d.theory.signature),
      ...this.declared.flatMap((line) => this.declaration(line)),
      ...this.redefined.flatMap((op) => this.definition(op)),
      ...statements,
      ...stability.lines,
      ...alternatives.refuters.lines,
      ...apartness.lines(variablesOf(...terms)),
    ];
  }

  /** True for `_==_`, and false for `_=/=_`. */
  affirmsEquality({ name }: Operator): boolean {
    const text = this.declared.find(({ declaration }) => declaration.name === name)?.text;
    return !!text?.includes(`term-hook equalTerm (${this.truth?.yes})`);
  }

  private declaration({ declaration, text }: OperatorLine): string[] {
    if (this.dialect.redefines(declaration)) return [];
    const { theory } = this.dialect;
    const op = theory.signature
      .named(declaration.name)
      .find(({ ranks }) => ranks.some((rank) => declares(declaration, rank)));
    const undecided = op && theory.equationsFor(op).some(({ owise }) => owise);
    let line = isDistrusted(declaration)
      ? text.replace(/special \(\n.*\] \.$/s, 'metadata ""] .')
      : text;
    // An instance is decided before any rule runs, so rules must not change what is left undecided.
    if ((undecided || isDistrusted(declaration)) && declaration.domain.length > 0) {
      line = line.replace(/(?<=[[ ])frozen(?: \([\d ]+\))?(?=[\] ])/, 'ctor');
      line = line.replace(
        /( [-~]> \S+) (?:\[|\.$)/,
        (all, range: string) => `${range} [frozen${all.endsWith('[') ? ' ' : '] .'}`,
      );
    }
    const rank = op?.ranks.find((other) => declares(declaration, other));
    if (!op || !rank || !seesWholeSubject({ op }) || isKind(rank.range)) return [line];
    if (SortSafety.of(theory).keeps(op, rank, rank.range)) return [line];
    // An equation may give a result outside the declared sort, which so holds only where none applies.
    const args = rank.domain.map((sort, i) => this.dialect.variable(`X${i}`, sort));
    return [
      line.replace(/ -> \S+/, () => ` -> ${op.kind.name}`),
      sentence(
        'mb',
        `${applied(op, args)} : ${rank.range.name}`,
        this.alternatives.allRefuted(op, args),
      ),
    ];
  }

  private definition(op: Operator): string[] {
    const { dialect: d } = this;
    const { yes, no } = this.truth ?? {};
    const args = d.argumentsOf(op);
    const [x, y, z] = args;
    const f = (...texts: string[]): string => applied(d.operator(op), texts);
    const domain = op.domain.map(({ name }) => name).join(' ');
    const declare = (attributes = ''): string =>
      `op ${d.operator(op).name} : ${domain} -> ${op.ranks[0].range.name} [frozen${attributes}] .`;
    if (op.hook === 'SortTestSymbol') {
      const sort = d.theory.signature.sort(op.hookData as string);
      return [
        declare(),
        `eq ${f(d.variable('X', sort))} = ${yes} .`,
        sentence('eq', `${f(x)} = ${no}`, [d.holds('lacks', d.sort(sort), x)]),
      ];
    }
    if (op.hook === 'EqualitySymbol') {
      const [equal, unequal] = this.affirmsEquality(op) ? [yes, no] : [no, yes];
      return [
        declare(),
        `eq ${f(x, x)} = ${equal} .`,
        sentence('eq', `${f(x, y)} = ${unequal}`, [d.holds('apart', x, y)]),
      ];
    }
    // Maude's own conditional reduces both branches of an undecided test, and recursion never ends.
    const test = d.variable('B', op.ranks[0].domain[0]);
    const stuck = d.name('stuck', op.id);
    const known = d.variable('B', op.domain[0]);
    return [
      declare(' strat (1 0)'),
      // A test that is undecided for good is treated as Maude does, since results may rest on that.
      `op ${stuck} : ${domain} -> ${op.kind.name} [frozen] .`,
      `eq ${d.call('open', call(stuck, args))} = ${d.some(args.map((arg) => d.call('open', arg)))} .`,
      sentence(
        'eq',
        `${f(known, y, z)} = ${call(stuck, [known, y, z])}`,
        [d.fails('open', known)],
        ['owise'],
      ),
      `eq ${f(`${yes}`, y, z)} = ${y} .`,
      `eq ${f(`${no}`, y, z)} = ${z} .`,
      ...d.theory.signature.sortsOf(op.kind).flatMap((sort) => {
        const typed = [test, d.variable('Y', sort), d.variable('Z', sort)];
        return [f(...typed), call(stuck, typed)].map((term) => `mb ${term} : ${sort.name} .`);
      }),
    ];
  }
}

const declares = ({ domain, range }: Declaration, rank: Rank): boolean =>
  rank.range.name === range &&
  rank.domain.length === domain.length &&
  rank.domain.every(({ name }, i) => name === domain[i]);

/** The operators that need, to be reduced or given a sort, something that the prover leaves out. */
function opaqueOperators(theory: Theory, redefined: ReadonlySet<Operator>): Set<Operator> {
  const symbols = theory.signature.operators.filter(({ role }) => role === 'symbol');
  const opaque = new Set(
    symbols.filter(
      (op) =>
        (isDistrusted(op) && !redefined.has(op)) || theory.equationsFor(op).some(isUnguardable),
    ),
  );
  if (opaque.size === 0) return opaque;
  const users = new Map<Operator, Set<Operator>>();
  for (const op of symbols) {
    const statements = [...theory.equationsFor(op), ...theory.membershipsFor(op)];
    for (const used of subterms(...statements.flatMap(termsOfStatement))) {
      users.set(used.op, (users.get(used.op) ?? new Set<Operator>()).add(op));
    }
  }
  for (const op of opaque) for (const user of users.get(op) ?? []) opaque.add(user);
  return opaque;
}
