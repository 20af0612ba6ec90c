import type { TermReader } from '../../maude/output/read-term.js';
import { print } from '../../term/print.js';
import { foldTerm } from '../../term/store.js';
import type { Theory } from '../../term/theory.js';
import { collapses, type Operator, type Sort, type Term, type Tree } from '../../term/types.js';
import { applied, node, notation } from '../theories/lifting.js';
import { call, sentence } from '../theories/restate.js';

/** How the prover's modules are written. Every name of ours starts with a mark that the user's lack. */
export class Dialect {
  /** The sorts that something is asked about, each of which needs declarations. */
  readonly askedSorts = new Set<Sort>();
  readonly patternVariables = new Set<Operator>();
  readonly yes: string;
  readonly no: string;
  readonly answer: string;
  private readonly mark: string;

  constructor(readonly theory: Theory) {
    const { operators, data } = theory.signature;
    const names = [...operators.map(({ name }) => name), ...data.kinds.flat()].join(' ');
    let mark = '$%';
    while (names.includes(mark)) mark += '%';
    this.mark = mark;
    [this.yes, this.no, this.answer] = ['yes', 'no', 'Answer'].map((word) => this.name(word));
  }

  name(word: string, number: number | '' = ''): string {
    return `${this.mark}${word}${number}`;
  }

  call(word: string, ...args: string[]): string {
    return call(this.name(word), args);
  }

  /** The condition that one of our predicates holds. */
  holds(word: string, ...args: string[]): string {
    return `${this.call(word, ...args)} = ${this.yes}`;
  }

  fails(word: string, ...args: string[]): string {
    return `${this.call(word, ...args)} = ${this.no}`;
  }

  /** Declares a predicate that fails unless an equation says otherwise. */
  predicate(word: string, ...domain: (Sort | string)[]): string[] {
    const names = domain.map((sort) => (typeof sort === 'string' ? sort : sort.name));
    const args = names.map((sort, i) => this.variable(`X${i}`, sort));
    // Terms are only looked at, never reduced; heads are computed first.
    const strategy = [...domain.flatMap((sort, i) => (typeof sort === 'string' ? i + 1 : [])), 0];
    return [
      `op ${this.name(word)} : ${names.join(' ')} -> ${this.answer} [strat (${strategy.join(' ')})] .`,
      sentence('eq', this.fails(word, ...args), [], ['owise']),
    ];
  }

  /** The conjunction of answers, tried from the left. */
  every(answers: readonly string[]): string {
    return answers.reduceRight((rest, answer) => this.call('and', answer, rest));
  }

  /** The disjunction of answers, tried from the left. */
  some(answers: readonly string[]): string {
    return answers.reduceRight((rest, answer) => this.call('or', answer, rest));
  }

  variable(word: string, sort: Sort | string): string {
    return `${this.name(word)}:${typeof sort === 'string' ? sort : sort.name}`;
  }

  /** One variable for each argument of `op`. */
  argumentsOf(op: Operator, word = 'X'): string[] {
    return op.domain.map((kind, i) => this.variable(`${word}${i}`, kind));
  }

  /** Keeps a match of `op(x, y)` from being a collapse. */
  splits(op: Operator, args: readonly string[]): string[] {
    return collapses(op) ? args.map((arg) => this.fails('same', arg, applied(op, args))) : [];
  }

  /** The constant that stands for a sort. */
  sort(sort: Sort): string {
    this.askedSorts.add(sort);
    return this.name('sort', sort.id);
  }

  /** A fresh constant for a variable of a pattern. Each has its own, or `idem` would merge them. */
  anything(variable: Operator): string {
    this.patternVariables.add(variable);
    return this.name('any', variable.id);
  }

  /** The fresh constant that a variable of the sequent becomes. */
  readonly constant = (variable: Operator): string => this.name('c', variable.id);

  mentions(text: string, variable: Operator): boolean {
    return new RegExp(`\\${this.constant(variable)}(?!\\d)`).test(text);
  }

  /** True for the built-ins that the prover defines by equations: sort tests, equality, conditional. */
  redefines({ name, hook }: Pick<Operator, 'name' | 'hook'>): boolean {
    if (hook === 'SortTestSymbol') return true;
    const { signature } = this.theory;
    const polymorph = signature.polymorph(name);
    const bool = signature.hooked('SystemTrue').at(0)?.kind;
    if (!bool || !polymorph || polymorph.hook !== hook) return false;
    if (hook === 'EqualitySymbol') return signature.findSort(polymorph.range)?.kind === bool;
    return hook === 'BranchSymbol' && signature.findSort(polymorph.domain[0])?.kind === bool;
  }

  operator(op: Operator): Operator {
    return op.hook && this.redefines(op) ? notation(this.name('own', op.id)) : op;
  }

  text(term: Term, variable?: (variable: Operator) => string): string {
    const tree = foldTerm<Tree>(term, new Map(), (t, args) =>
      node(this.operator(t.op), args, t.count),
    );
    return print(tree, { style: 'prefix', variable });
  }

  /** The term with its variables as fresh constants. */
  ground(term: Term): string {
    return this.text(term, this.constant);
  }

  /** The inverse of `ground`, for a term that Maude printed. */
  read(terms: TermReader, text: string, kind?: Sort): Term {
    const ours = new RegExp(`\\${this.mark}(?:c|own|stuck)(\\d+)`, 'g');
    return terms.read(
      text.replace(ours, (_, id: string) => this.theory.signature.operators[Number(id)].name),
      kind,
    );
  }
}
