import { overlap } from '../../term/sorts.js';
import { isKind, sortOfVariable, type Operator, type Sort } from '../../term/types.js';
import { applied } from '../theories/lifting.js';
import { sentence } from '../theories/restate.js';
import type { Dialect } from './dialect.js';
import { listFacts } from './list-facts.js';
import type { Shapes } from './shapes.js';

/** The powers by which a numeral is stripped, so that its size and not its value is the cost. */
const STRIDES = Array.from({ length: 32 }, (_, i) => 16n ** BigInt(32 - i));

/**
 * Equations by which Maude tells what is true of every instance of a reduced term with fresh constants.
 *
 * - `open(t)`: an instance may reduce further. Otherwise `t` is its own only instance.
 * - `head(t)`: the symbol on top of every instance, or the sort of a fresh constant, or unknown.
 * - `lacks(s, t)`: no instance has the sort. `unsorted(s, t)`: that is so because of an argument.
 * - `apart(t, u)`: no instance of one is an instance of the other.
 */
export class Apartness {
  /** Operators that agree on rigidity and on their sorts share a sort of heads. */
  private readonly classes = new Map<string, Operator[]>();

  constructor(
    private readonly dialect: Dialect,
    private readonly shapes: Shapes,
    /** The operators that the prover may leave unreduced where Maude would not. */
    private readonly opaque: ReadonlySet<Operator>,
    /** The operators that can come to stand above a fresh constant or in a pattern. */
    private readonly operators: readonly Operator[],
  ) {
    for (const op of operators) {
      const key = [op.kind.id, shapes.isRigid(op), ...shapes.rangesOf(op).map(({ id }) => id)].join(
        ' ',
      );
      this.classes.set(key, [...(this.classes.get(key) ?? []), op]);
    }
  }

  /** To be called last, once every sort has been asked about. */
  lines(holes: readonly Operator[]): string[] {
    const { dialect: d } = this;
    const constants = [
      ...holes.flatMap((hole) => this.freshConstant(d.constant(hole), sortOfVariable(hole))),
      ...[...d.patternVariables].flatMap((v) =>
        this.freshConstant(d.anything(v), sortOfVariable(v)),
      ),
    ];
    return [
      ...this.heads(),
      ...d.theory.signature.kinds.flatMap((kind) => this.ofKind(kind)),
      ...this.operators.flatMap((op) => this.ofOperator(op)),
      ...constants,
      ...this.illSorted(),
      ...[...d.askedSorts].flatMap((sort) => this.ofSort(sort)),
    ];
  }

  private heads(): string[] {
    const { dialect: d } = this;
    const [head, symbol, firm, hole] = ['Head', 'Symbol', 'Firm', 'Hole'].map((word) =>
      d.name(word),
    );
    const a = d.variable('A', d.answer);
    const [f, g] = ['F', 'G'].map((word) => d.variable(word, symbol));
    const [h, k] = ['H', 'K'].map((word) => d.variable(word, head));
    return [
      `sorts ${d.answer} ${head} ${symbol} ${firm} ${hole} .`,
      `subsorts ${symbol} ${firm} < ${head} .`,
      `subsort ${hole} < ${firm} .`,
      `ops ${d.yes} ${d.no} : -> ${d.answer} .`,
      `ops ${d.name('or')} ${d.name('and')} : ${d.answer} ${d.answer} -> ${d.answer} [strat (1 0)] .`,
      `eq ${d.holds('or', d.yes, a)} .`,
      `eq ${d.call('or', d.no, a)} = ${a} .`,
      `eq ${d.call('and', d.yes, a)} = ${a} .`,
      `eq ${d.fails('and', d.no, a)} .`,
      `op ${d.name('unknown')} : -> ${head} .`,
      `op ${d.name('literal')} : -> ${symbol} .`,
      ...d.predicate('same', head, head),
      `eq ${d.holds('same', h, h)} .`,
      `op ${d.name('clash')} : ${head} ${head} -> ${d.answer} [comm] .`,
      sentence('eq', d.holds('clash', f, g), [d.fails('same', f, g)]),
      sentence('eq', d.fails('clash', h, k), [], ['owise']),
      ...[...this.classes.values()].flatMap((ops) => {
        const sort = d.name('Class', ops[0].id);
        return [
          `sort ${sort} .`,
          `subsorts ${sort} < ${symbol}${this.shapes.isRigid(ops[0]) ? ` ${firm}` : ''} .`,
          `ops ${ops.map(({ id }) => d.name('op', id)).join(' ')} : -> ${sort} .`,
        ];
      }),
    ];
  }

  private ofKind(kind: Sort): string[] {
    const { dialect: d } = this;
    const [x, y] = ['X', 'Y'].map((word) => d.variable(word, kind));
    const firm = d.variable('H', d.name('Firm'));
    const sort = d.variable('S', d.name('Hole'));
    const head = (term: string): string => d.call('head', term);
    const apart = (...conditions: string[]): string =>
      sentence('eq', d.holds('apart', x, y), conditions);
    return [
      ...d.predicate('open', kind),
      ...d.predicate('same', kind, kind),
      `eq ${d.holds('same', x, x)} .`,
      `op ${d.name('top')} : ${kind.name} -> ${d.name('Head')} [strat (0)] .`,
      // Each equation of a stuck call asks for the heads of its arguments, which may be such calls too.
      `op ${d.name('head')} : ${kind.name} -> ${d.name('Head')} [memo strat (0)] .`,
      `eq ${d.call('top', x)} = ${d.name('literal')} [owise] .`,
      sentence('eq', `${head(x)} = ${firm}`, [`${firm} := ${d.call('top', x)}`]),
      sentence('eq', `${head(x)} = ${d.call('top', x)}`, [d.fails('open', x)]),
      `eq ${head(x)} = ${d.name('unknown')} [owise] .`,
      ...d.predicate('has', d.name('Head'), kind),
      ...d.predicate('lacks', d.name('Head'), kind),
      sentence('eq', d.holds('lacks', sort, x), [
        d.fails('has', sort, x),
        d.holds('clash', sort, head(x)),
      ]),
      sentence('eq', d.holds('lacks', sort, x), [d.fails('has', sort, x), d.fails('open', x)]),
      ...d.predicate('unsorted', d.name('Head'), kind),
      sentence('eq', d.holds('lacks', sort, x), [
        d.fails('has', sort, x),
        d.holds('unsorted', sort, x),
      ]),
      ...d.predicate('apart', kind, kind),
      apart(d.holds('clash', head(x), head(y))),
      apart(d.fails('same', x, y), d.fails('open', x), d.fails('open', y)),
      apart(d.holds('lacks', head(x), y)),
      apart(d.holds('lacks', head(y), x)),
      `op ${d.name('differ')} : ${kind.name} ${kind.name} -> ${d.answer} .`,
      `eq ${d.call('differ', x, y)} = ${d.call('apart', x, y)} .`,
    ];
  }

  private ofOperator(op: Operator): string[] {
    const { dialect: d, shapes } = this;
    const [xs, ys] = ['X', 'Y'].map((word) => d.argumentsOf(op, word));
    const [term, other] = [xs, ys].map((args) => applied(d.operator(op), args));
    const splits = d.splits(op, xs);
    const lines = [sentence('eq', `${d.call('top', term)} = ${d.name('op', op.id)}`, splits)];
    if (shapes.isList(op)) lines.push(...listFacts(d, shapes, op));
    if (this.opaque.has(op)) return [...lines, sentence('eq', d.holds('open', term), splits)];
    if (xs.length === 0) return lines;
    const open = d.some(xs.map((x) => d.call('open', x)));
    for (const count of [...(op.iter ? STRIDES : []), 1n]) {
      lines.push(
        sentence('eq', `${d.call('open', applied(d.operator(op), xs, count))} = ${open}`, splits),
      );
    }
    if (shapes.isInjective(op)) {
      const somewhere = `${d.some(xs.map((x, i) => d.call('apart', x, ys[i])))} = ${d.yes}`;
      lines.push(
        sentence('eq', d.holds('apart', term, other), [d.fails('same', term, other), somewhere]),
      );
    }
    return lines;
  }

  /** A term lacks a sort if an argument lacks the one that it would need. That asks about more sorts. */
  private illSorted(): string[] {
    const { dialect: d, shapes } = this;
    const lines: string[] = [];
    for (const sort of d.askedSorts) {
      for (const op of this.operators.filter(({ kind }) => kind === sort.kind)) {
        const xs = d.argumentsOf(op);
        const lacking = xs.flatMap((x, i) => {
          const needed = shapes.argumentSort(op, i, sort);
          return needed && !isKind(needed) ? d.call('lacks', d.sort(needed), x) : [];
        });
        if (lacking.length === 0 || op.hook) continue;
        const term = applied(op, xs);
        const stays = shapes.isInert(op)
          ? []
          : [d.holds('same', d.call('head', term), d.name('op', op.id))];
        lines.push(
          sentence('eq', `${d.call('unsorted', d.sort(sort), term)} = ${d.some(lacking)}`, [
            ...d.splits(op, xs),
            ...stays,
          ]),
        );
      }
    }
    return lines;
  }

  private freshConstant(name: string, sort: Sort): string[] {
    const { dialect: d } = this;
    return [
      `op ${name} : -> ${sort.name} .`,
      `eq ${d.holds('open', name)} .`,
      `eq ${d.call('top', name)} = ${d.sort(sort)} .`,
    ];
  }

  private ofSort(sort: Sort): string[] {
    const { dialect: d, shapes } = this;
    const symbols = [...this.classes.values()]
      .filter(([op]) => op.kind === sort.kind && !shapes.canHave(op, sort))
      .map(([op]) => d.variable('F', d.name('Class', op.id)));
    const disjoint = [...d.askedSorts]
      .filter(
        (other) =>
          other.kind === sort.kind &&
          other.id < sort.id &&
          !overlap(d.theory.signature, sort, other),
      )
      .map((other) => d.sort(other));
    return [
      `op ${d.sort(sort)} : -> ${d.name('Hole')} .`,
      `eq ${d.holds('has', d.sort(sort), d.variable('X', sort))} .`,
      ...[...symbols, ...disjoint].map((head) => `eq ${d.holds('clash', d.sort(sort), head)} .`),
    ];
  }
}
