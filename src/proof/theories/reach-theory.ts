/**
 * What are the rewrites of a module, said in equational logic? This file writes Reach(R), whose terms
 * are the pairs that rewrite, and `proof-theory` writes Proof(R), whose terms say how.
 *
 *     await reachTheory(spec); // 'fmod REACH-WORKSHOP is …', in which log & log --> plank has a sort
 */
import { prefix } from '../../maude/driver/evaluate.js';
import type { Specification } from '../../maude/session/specification.js';
import { subterms, variablesOf } from '../../term/store.js';
import { termsOf, type Fragment, type Statement, type Theory } from '../../term/theory.js';
import { isEager, type Operator, type Sort } from '../../term/types.js';
import { applied, Lifting, unfrozenPlaces } from './lifting.js';
import { Names, sortFor } from './names.js';
import { equationalPart, fragmentText, moduleText, NONEXEC, sentence } from './restate.js';

/** Definition 3.2: Reach(R), as the functional module `REACH-M` for a module `M`. */
export async function reachTheory(spec: Specification): Promise<string> {
  const lines = [...(await equationalPart(spec)), ...new Reach(spec.theory).lines()];
  return moduleText(spec.session, 'fmod', `REACH-${spec.theory.name}`, lines);
}

/**
 * The equations that turn a composite into a plain pair would lose its sort if Maude ran them. They
 * are `nonexec`, and their consequences for sorts, sources and targets run in their place.
 */
class Reach {
  private readonly sorts;
  private readonly lifting;
  private readonly arrow;
  private readonly then;
  private readonly source;
  private readonly target;
  private readonly letters;

  constructor(private readonly theory: Theory) {
    const names = new Names(theory);
    const [idle, oneStep, any, pair] = ['Ar0', 'Ar1', 'Ar', 'Pair'].map((s) => names.fresh(s));
    this.sorts = { idle, oneStep, any, pair };
    this.arrow = names.fresh('-->', '>');
    this.then = names.fresh(';', ';');
    this.source = names.fresh('source');
    this.target = names.fresh('target');
    this.letters = ['X', 'Y', 'Z'].map((letter) => names.fresh(letter));
    this.lifting = new Lifting(theory, names, this.sorts);
  }

  lines(): string[] {
    const { signature, statements } = this.theory;
    return [
      '*** For each kind: pairs of terms, of which the arrows are the rewrites.',
      ...signature.kinds.flatMap((kind) => this.pairs(kind)),
      '*** Congruence, in the places that are not frozen.',
      ...[...this.lifting.operators].flatMap(([op, lifted]) => this.congruence(op, lifted)),
      '*** Each rule gives one-step arrows.',
      ...statements.filter(({ kind }) => kind === 'rule').map((rule) => this.replacement(rule)),
    ];
  }

  private pair(from: string, to: string): string {
    return `_${this.arrow}_(${from}, ${to})`;
  }

  /** Item 1. */
  private pairs(kind: Sort): string[] {
    const { source, target, then } = this;
    const [idle, oneStep, any, pair] = Object.values(this.sorts).map((s) => sortFor(s, kind));
    const [x, y, z] = this.letters.map((letter) => `${letter}:${kind.name}`);
    const [p, q] = this.letters.map((letter) => `${letter}:${any}`);
    const whole = `${this.letters[2]}:${pair}`;
    const [xy, yz, xz] = [this.pair(x, y), this.pair(y, z), this.pair(x, z)];
    const composite = `_${then}_(${p}, ${q})`;
    const meet = [`${target}(${p}) = ${source}(${q})`];
    return [
      `sorts ${idle} ${oneStep} ${any} ${pair} .`,
      `subsorts ${idle} ${oneStep} < ${any} < ${pair} .`,
      `op _${this.arrow}_ : ${kind.name} ${kind.name} -> ${pair} [prec 93] .`,
      `ops ${source} ${target} : ${pair} -> ${kind.name} .`,
      `op _${then}_ : [${pair}] [${pair}] -> [${pair}] [prec 95 gather (E e)] .`,
      sentence('eq', `${source}(${xy}) = ${x}`),
      sentence('eq', `${target}(${xy}) = ${y}`),
      sentence(
        'eq',
        `${this.pair(`${source}(${whole})`, `${target}(${whole})`)} = ${whole}`,
        [],
        NONEXEC,
      ),
      sentence('mb', `${this.pair(x, x)} : ${idle}`),
      sentence('mb', `${xz} : ${any}`, [`${xy} : ${any}`, `${yz} : ${any}`], NONEXEC),
      sentence('eq', `_${then}_(${xy}, ${yz}) = ${xz}`, [], NONEXEC),
      sentence('mb', `${composite} : ${any}`, meet),
      sentence('eq', `${source}(${composite}) = ${source}(${p})`, meet),
      sentence('eq', `${target}(${composite}) = ${target}(${q})`, meet),
    ];
  }

  /** Item 2. */
  private congruence(op: Operator, lifted: Operator): string[] {
    const moving = unfrozenPlaces(op);
    if (moving.length === 0) return [];
    const [x, y, z] = this.letters;
    const xs = op.domain.map((kind, i) => `${x}-${i + 1}:${kind.name}`);
    const arrows = op.domain.map(
      (kind, i) =>
        `${z}-${i + 1}:${sortFor(this.sorts[moving.includes(i) ? 'any' : 'idle'], kind)}`,
    );
    const laws = moving.map((place) => {
      const ys = xs.map((same, i) => (i === place ? `${y}:${op.domain[i].name}` : same));
      const pairs = xs.map((from, i) => this.pair(from, ys[i]));
      const body = `${applied(lifted, pairs)} = ${this.pair(applied(op, xs), applied(op, ys))}`;
      return sentence('eq', body, [], NONEXEC);
    });
    const ends = [this.source, this.target].map((end) => {
      const parts = arrows.map((arrow) => `${end}(${arrow})`);
      const left = `${end}(${applied(lifted, arrows)})`;
      if (xs.every((_, i) => isEager(op, i)))
        return sentence('eq', `${left} = ${applied(op, parts)}`);
      // In a lazy place the projection would never be evaluated.
      return sentence(
        'eq',
        `${left} = ${applied(op, xs)}`,
        xs.map((v, i) => `${v} := ${parts[i]}`),
      );
    });
    return [...this.lifting.declarations(op, lifted), ...laws, ...ends];
  }

  /** Item 3. */
  private replacement({ left, right, condition, executable }: Statement): string {
    const sort = sortFor(this.sorts.oneStep, left.op.kind);
    const conditions = condition.map((fragment) => this.condition(fragment));
    const runs = executable && condition.every(({ kind }) => kind !== 'rewrite');
    const bound = new Set(variablesOf(left));
    const computed = subterms(right).some(({ op }) =>
      op.role === 'variable' ? !bound.has(op) : op.hook || this.theory.equationsFor(op).length,
    );
    if (!runs || !computed) {
      const body = `${this.pair(prefix(left), prefix(right))} : ${sort}`;
      return sentence('mb', body, conditions, runs ? [] : NONEXEC);
    }
    // A right-hand side that computes is no pattern, so it is compared and not matched.
    const result = `${this.letters[1]}:${left.op.kind.name}`;
    return sentence('mb', `${this.pair(prefix(left), result)} : ${sort}`, [
      ...conditions,
      `${result} = ${prefix(right)}`,
    ]);
  }

  private condition(fragment: Fragment): string {
    if (fragment.kind !== 'rewrite') return fragmentText(fragment);
    const [from, to] = termsOf(fragment);
    return `${this.pair(prefix(from), prefix(to))} : ${sortFor(this.sorts.any, from.op.kind)}`;
  }
}
