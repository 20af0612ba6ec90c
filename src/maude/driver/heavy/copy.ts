import { isNumeral } from '../../../term/numerals.js';
import {
  subsort,
  sortOfVariable,
  type Operator,
  type Sort,
  type Tree,
} from '../../../term/types.js';
import type { Fragment, Statement, Theory } from '../../../term/theory.js';
import type { Term } from '../../../term/types.js';
import { variablesIn } from '../../../trace/bindings.js';
import type { ClosedCalls } from '../../../trace/replay/closed-calls.js';
import { isLazy } from '../../../trace/replay/build.js';
import { prefix } from '../evaluate.js';

export const COPY = 'MAUDE-SLICE-HEAVY';
/** The first words of the lines that the copy prints. A number and values follow, apart by tabs. */
export const [CALL, RULE] = ['@call', '@rule'];

/** One way to call a closed operator: a list takes any number of arguments, an `iter` any count. */
export interface Call {
  readonly op: Operator;
  readonly kinds: readonly Sort[];
  readonly count: bigint;
}

/**
 * Writes a flat copy of a module that behaves as the module does, and prints little as it runs: each
 * rule that it applies, and each closed call that an open statement makes, with its result. For that,
 * such a call goes through an operator of its own:
 *
 *     rl tick(N) => tick(maude-slice-call-0(N)) [print "@rule 7" N] .
 *     ceq maude-slice-call-0(X) = R if R := fib(X) [print "@call 0" X R] .
 *
 * The equations of `fib` are unchanged, so it runs at Maude's full speed.
 */
export class Copy {
  /** By the number that is printed for each. */
  readonly calls: Call[] = [];
  private readonly callers = new Map<string, Operator>();
  private readonly smallSorts = new Map<Sort, boolean>();

  constructor(
    private readonly theory: Theory,
    private readonly closed: ClosedCalls,
    /** True to print the values of all of a rule's variables, and not only the small ones. */
    private readonly thorough: boolean,
  ) {}

  /** A term to run in the copy. Call it before `text`. */
  term(tree: Tree): string {
    return prefix(this.instrumented(tree, ({ args }) => args, true));
  }

  /** The module. `listing` is Maude's answer to `show all`, which gives the declarations. */
  text(listing: string): string {
    const declarations = listing
      .split(/^ {2}(?=\S)|^(?=end)/m)
      .filter((text) => /^(sorts?|subsorts?|op) /.test(text));
    const statements = this.theory.statements
      .filter(({ executable }) => executable)
      .map((statement) => this.statement(statement));
    const callers = this.calls.map((call, i) => this.callerText(call, i));
    return [`mod ${COPY} is`, ...declarations, ...statements, ...callers, 'endm'].join('\n');
  }

  /** The variables whose values are printed with a rule. They tell its matches apart. */
  shown(rule: Statement): Operator[] {
    return variablesIn(rule).filter((v) => this.thorough || this.isSmall(sortOfVariable(v)));
  }

  /** Whether the terms of a sort hold no lists and no terms of that sort, numbers aside. */
  private isSmall(sort: Sort): boolean {
    const { smallSorts, theory } = this;
    if (!smallSorts.has(sort)) {
      smallSorts.set(sort, false);
      const small = theory.signature.operators.every(
        (op) =>
          op.hook !== undefined ||
          op.ranks.every(
            ({ domain, range, ctor }) =>
              !subsort(range, sort) ||
              (!ctor && !op.assoc && theory.equationsFor(op).length > 0) ||
              domain.every((part) => this.isSmall(part)),
          ),
      );
      smallSorts.set(sort, small);
    }
    return smallSorts.get(sort) as boolean;
  }

  private statement(statement: Statement): string {
    const { kind, left, right, sort, condition, groups, owise } = statement;
    const open = kind !== 'equation' || !this.closed.closes(left.op);
    const partsOf = (tree: Tree): readonly Tree[] => groups.get(tree as Term) ?? tree.args;
    const pattern = (term: Term): string => `(${prefix(term)})`;
    const built = (term: Term): string => `(${prefix(this.instrumented(term, partsOf, open))})`;
    const fragmentText = (fragment: Fragment): string => {
      if (fragment.kind === 'equality') return `${built(fragment.left)} = ${built(fragment.right)}`;
      if (fragment.kind === 'sort') return `${built(fragment.term)} : ${fragment.sort.name}`;
      const [term, wanted] = [built(fragment.term), pattern(fragment.pattern)];
      return fragment.kind === 'match' ? `${wanted} := ${term}` : `${term} => ${wanted}`;
    };
    const [keyword, relation] = sort
      ? ['mb', `: ${sort.name}`]
      : kind === 'rule'
        ? ['rl', `=> ${built(right)}`]
        : ['eq', `= ${built(right)}`];
    const guard = condition.length > 0 ? ` if ${condition.map(fragmentText).join(' /\\ ')}` : '';
    const names = kind === 'rule' && this.shown(statement).map(({ name }) => name);
    const attribute = names ? printing(RULE, statement.id, names) : owise ? '[owise]' : '';
    return `${guard && 'c'}${keyword} ${pattern(left)} ${relation}${guard} ${attribute} .`;
  }

  /** The term with its written nesting, and if it is `open` with its closed calls rerouted. */
  private instrumented(root: Tree, partsOf: (tree: Tree) => readonly Tree[], open: boolean): Tree {
    const stack = [{ tree: root, open, parts: partsOf(root), args: [] as Tree[] }];
    for (;;) {
      const { tree, open, parts, args } = stack[stack.length - 1];
      const { op, count } = tree;
      if (args.length < parts.length && !isNumeral(tree)) {
        const part = parts[args.length];
        // What is in a lazy argument may stay in the state, where it must look as it was written.
        const evaluated = open && !isLazy(op, args.length);
        stack.push({ tree: part, open: evaluated, parts: partsOf(part), args: [] });
        continue;
      }
      const built: Tree = isNumeral(tree)
        ? tree
        : open && this.closed.closes(op)
          ? { op: this.caller({ op, count, kinds: args.map((a) => a.op.kind) }), args, count: 1n }
          : { op, args, count };
      stack.pop();
      if (stack.length === 0) return built;
      stack[stack.length - 1].args.push(built);
    }
  }

  private caller(call: Call): Operator {
    const key = `${call.op.id} ${call.kinds.length} ${call.count}`;
    let caller = this.callers.get(key);
    if (!caller) {
      const name = callerName(this.calls.push(call) - 1);
      const plain = { assoc: false, iter: false, hook: undefined, ambiguous: false, syntax: [] };
      this.callers.set(key, (caller = { ...call.op, ...plain, name }));
    }
    return caller;
  }

  /** `memo` has each distinct call printed once. */
  private callerText({ op, kinds, count }: Call, index: number): string {
    const { signature, store } = this.theory;
    const name = callerName(index);
    const variables = kinds.map((kind, i) => signature.variable(`X${i}`, kind));
    const names = variables.map((variable) => variable.name);
    const result = `R:${op.kind.name}`;
    const eager = kinds.flatMap((_, i) => (isLazy(op, i) ? [] : [i + 1]));
    const strategy = eager.length < kinds.length ? ` strat (${[...eager, 0].join(' ')})` : '';
    const call = prefix({ op, count, args: variables.map((variable) => store.constant(variable)) });
    const left = names.length > 0 ? `${name}(${names.join(', ')})` : name;
    return [
      `op ${name} : ${kinds.map((kind) => kind.name).join(' ')} -> ${op.kind.name} [memo${strategy}] .`,
      `ceq ${left} = ${result} if ${result} := (${call}) ${printing(CALL, index, [...names, result])} .`,
    ].join('\n');
  }
}

const callerName = (index: number): string => `maude-slice-call-${index}`;

const printing = (word: string, number: number, names: readonly string[]): string =>
  `[print "${word} ${number}"${names.map((name) => ` "\\t" ${name}`).join('')}]`;
