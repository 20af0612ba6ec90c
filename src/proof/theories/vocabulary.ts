import { foldTerm, variablesOf } from '../../term/store.js';
import type { Statement, Theory } from '../../term/theory.js';
import type { Operator, Term, Tree } from '../../term/types.js';
import { Lifting, node, notation, type ArrowSorts } from './lifting.js';
import { Names, termsOfStatement } from './names.js';

/** The operator that stands for a rule. Its arguments are these variables, then its premises. */
export interface RuleOperator {
  readonly op: Operator;
  readonly variables: readonly Operator[];
}

/** What Proof(R) adds to a signature: the names that proof terms are written with. */
export class Vocabulary {
  readonly sorts: ArrowSorts;
  readonly lifting: Lifting;
  readonly rules = new Map<Statement, RuleOperator>();
  /** The token of sequential composition. */
  readonly then: string;
  readonly idle: Operator;
  readonly source: string;
  readonly target: string;
  /** The source and the target as idle proofs, not yet reduced. */
  readonly first: string;
  readonly last: string;
  /** The term of an idle proof. */
  readonly state: string;
  /** Stems for the names of variables. */
  readonly letters: readonly string[];

  constructor(readonly theory: Theory) {
    const names = new Names(theory);
    const [idle, oneStep, any] = ['Rw0', 'Rw1', 'Rw'].map((sort) => names.fresh(sort));
    this.sorts = { idle, oneStep, any };
    this.then = names.fresh(';', ';');
    this.idle = notation(names.fresh('idle'));
    this.source = names.fresh('source');
    this.target = names.fresh('target');
    this.first = names.fresh('idleSource');
    this.last = names.fresh('idleTarget');
    this.state = names.fresh('stateOf');
    this.letters = ['X', 'Y', 'Z'].map((letter) => names.fresh(letter));
    this.lifting = new Lifting(theory, names, this.sorts);
    const uses = new Map<string, number>();
    for (const rule of theory.statements.filter(({ kind }) => kind === 'rule')) {
      // A label may be shared, missing, or spelled like mixfix syntax or a literal.
      const label = (rule.label ?? 'rule')
        .replace(/[_`(){}[\],":^]+/g, '-')
        .replace(/^(?!\p{L})/u, 'rule');
      const use = (uses.get(label) ?? 0) + 1;
      uses.set(label, use);
      const op = notation(names.fresh(use > 1 ? `${label}-${use}` : label));
      this.rules.set(rule, { op, variables: variablesOf(...termsOfStatement(rule)) });
    }
  }

  /** The proof in which nothing happens to `term`. */
  stay(term: Tree): Tree {
    return node(this.idle, [term]);
  }

  /** The paper's t[z/x]: `term` as a proof, with the given proofs for its variables. */
  lift(term: Term, proofs: ReadonlyMap<Operator, Tree>): Tree {
    const moving = foldTerm<Tree | undefined>(term, new Map(), (t, args) => {
      const lifted = this.lifting.operators.get(t.op);
      if (!lifted || !args.some(Boolean)) return proofs.get(t.op);
      return node(
        lifted,
        args.map((arg, i) => arg ?? this.stay(t.args[i])),
        t.count,
      );
    });
    return moving ?? this.stay(term);
  }
}

const vocabularies = new WeakMap<Theory, Vocabulary>();

export function vocabularyOf(theory: Theory): Vocabulary {
  let vocabulary = vocabularies.get(theory);
  if (!vocabulary) vocabularies.set(theory, (vocabulary = new Vocabulary(theory)));
  return vocabulary;
}
