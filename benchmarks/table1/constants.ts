// Could a slice be smaller? Hides each constant of its first state in turn, and has Maude look for a
// term that refutes what is left.
import type { Specification } from '../../src/maude/session/specification.js';
import { Concretizer } from '../../src/proof/testing/concretize.js';
import { Replay } from '../../src/proof/testing/replay.js';
import { sequentTerms, type SequentTerms } from '../../src/slice/sequent.js';
import type { Slice } from '../../src/slice/slice.js';
import { foldTree } from '../../src/slice/view.js';
import { staticSort } from '../../src/term/lists.js';
import { print } from '../../src/term/print.js';
import { subterms } from '../../src/term/store.js';
import { isVariable, type Sort, type Term } from '../../src/term/types.js';

export interface Constant {
  readonly symbol: string;
  /** How many of the sliced states show it. */
  readonly states: number;
  /** A value in its place, with which the real run's start no longer follows the slice. */
  readonly refutedBy?: string;
}

const CANDIDATES = 6;

/** The constants of state 0 that are not in the observed state, where they would have to stay. */
export async function constantsOf(spec: Specification, slice: Slice): Promise<Constant[]> {
  const claim = sequentTerms(slice);
  const observed = new Set(subterms(claim.to));
  const shown = [claim.from, ...claim.via].map((state) => new Set(subterms(state)));
  const constants: Constant[] = [];
  for (const term of shown[0]) {
    if (term.args.length > 0 || isVariable(term) || term.op.zero || observed.has(term)) continue;
    const value = await refutingValue(spec, claim, term);
    constants.push({
      symbol: print(term),
      states: shown.filter((state) => state.has(term)).length,
      ...(value && { refutedBy: print(value) }),
    });
  }
  return constants.sort((a, b) => b.states - a.states || (a.symbol < b.symbol ? -1 : 1));
}

async function refutingValue(
  spec: Specification,
  claim: SequentTerms,
  constant: Term,
): Promise<Term | undefined> {
  const { store, signature } = spec.theory;
  let count = 0;
  const newHole = (sort: Sort): Term => store.constant(signature.variable(`H${++count}`, sort));
  const replaced = (state: Term, by: () => Term): Term =>
    foldTree<Term, Term>(state, (term, args) =>
      term === constant ? by() : store.make(term.op, args, term.count),
    );
  const hole = newHole(staticSort(constant));
  const without: SequentTerms = {
    ...claim,
    from: replaced(claim.from, () => hole),
    via: claim.via.map((state) => replaced(state, () => newHole(constant.op.kind))),
    witness: new Map(claim.witness).set(hole.op, constant),
  };
  const real = store.substitute(claim.from, claim.witness);
  const others = new Concretizer(spec.theory, new Map([[hole.op, constant]]), [without.from, real])
    .generate(CANDIDATES)
    .map((values) => values.get(hole.op) as Term);
  for (const value of others.sort((a, b) => print(a).length - print(b).length)) {
    const values = new Map(without.witness).set(hole.op, value);
    const { kind } = await new Replay(spec, spec.session, without).run(values, false);
    if (kind === 'failed') return value;
  }
  return undefined;
}
