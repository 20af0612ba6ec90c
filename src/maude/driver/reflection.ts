/**
 * The tracer also prints what happens inside a user's own `metaReduce`, `metaRewrite` or
 * `modelCheck`, and does not mark it. Such steps are no steps of the run.
 */
import { termsOf, type Statement } from '../../term/theory.js';
import type { Operator, Tree } from '../../term/types.js';
import type { Specification } from '../session/specification.js';

const DESCENT = 'MetaLevelOpSymbol';
const MODEL_CHECKER = 'ModelCheckerSymbol';
const RULE_HEADER = '*********** rule';

/** The names in the quoted identifiers among the operators. */
const quotedNames = (ops: readonly Operator[]): string[] =>
  ops.flatMap(({ role, name }) => (role === 'literal' && name[0] === "'" ? [name.slice(1)] : []));

/** How many operators of each specification have been looked at. Literals are added as they are read. */
const examined = new WeakMap<Specification, number>();

/**
 * The command, if one is due, that keeps the tracer out of the other modules in which the user's
 * descent functions may work. They name a module by a quoted identifier.
 */
export function otherModulesExcluded(spec: Specification): string {
  const { signature } = spec.theory;
  if (signature.hooked(DESCENT).length === 0) return '';
  const names = quotedNames(signature.operators.slice(examined.get(spec))).filter(
    (name) => name !== spec.session.module && /^\w[\w+*'?!$-]*$/.test(name),
  );
  examined.set(spec, signature.operators.length);
  return names.length > 0 ? `trace exclude ${names.join(' ')} .\n` : '';
}

/** A built-in that a run from `start` may call, and that applies the module's own rules. */
export function runsRulesInside(spec: Specification, start: Tree): Operator | undefined {
  const { theory, session } = spec;
  const namesItself = quotedNames(theory.signature.operators).includes(session.module);
  const hooks = namesItself ? [MODEL_CHECKER, DESCENT] : [MODEL_CHECKER];
  if (hooks.every((hook) => theory.signature.hooked(hook).length === 0)) return undefined;
  const built = ({ right, condition }: Statement): Tree[] => [right, ...condition.flatMap(termsOf)];
  const rules = theory.statements.filter(({ kind }) => kind === 'rule');
  const trees = new Set([start, ...rules.flatMap(built)]);
  const seen = new Set<Operator>();
  for (const { op, args } of trees) {
    for (const arg of args) trees.add(arg);
    if (seen.has(op) || op.role !== 'symbol') continue;
    if (op.hook && hooks.includes(op.hook) && !/^meta(Up|Down)/.test(op.hookData ?? '')) return op;
    seen.add(op);
    for (const tree of theory.equationsFor(op).flatMap(built)) trees.add(tree);
  }
  return undefined;
}

/**
 * Picks the run's own rules out of the trace of commands that each take at most one step. That step
 * comes first, and any later rule outside a condition is inside the equations that follow it.
 */
export class OwnRules {
  /** How many steps have been seen. */
  count = 0;
  private depth = 0;
  private expected = false;

  /** The first command is a reduction, which takes no step. */
  filter(lines: readonly string[]): string[] {
    return lines.map((line) => {
      if (line.startsWith('result ')) this.expected = true;
      else if (/^\*{11} .*condition fragment$/.test(line))
        this.depth += line.includes('solving') ? 1 : -1;
      else if (line === RULE_HEADER && this.depth === 0) {
        // A reader passes over what stands under a header that it does not know.
        if (!this.expected) return `${RULE_HEADER} inside a built-in`;
        this.expected = false;
        this.count++;
      }
      return line;
    });
  }
}
