import { SliceError } from '../../errors.js';
import { elementsOf } from '../../term/store.js';
import type { Theory } from '../../term/theory.js';
import type { Term, Tree } from '../../term/types.js';
import { node } from '../theories/lifting.js';
import type { Vocabulary } from '../theories/vocabulary.js';
import { fill, fillingOf, fillings, type Context, type Frame } from './contexts.js';
import type { RuleApplication } from './run.js';

/** A piece of the layer's first state: idle, or a rule's redex, or an operator above some redex. */
interface Part {
  /** What the steps so far have made of it. */
  now: Term;
  /** How many steps came before the first one in this part. */
  readonly since?: number;
  readonly step?: Tree;
  readonly frame?: Frame;
  parts: Part[];
}

const idlePart = (now: Term): Part => ({ now, parts: [] });
const isIdle = (part: Part): boolean => !part.step && !part.frame;

/** What the step left in place of its redex, if no equation can have touched the context. */
function localResult(theory: Theory, step: RuleApplication, context: Context): Term | undefined {
  const { store } = theory;
  const contractum = store.substitute(step.statement.right, step.substitution);
  if (fill(store, context, contractum) === step.after) return contractum;
  const inert = context.every(
    ({ op }) => theory.equationsFor(op).length === 0 && (op.iter || !op.hook),
  );
  return inert ? fillingOf(store, context, step.after) : undefined;
}

/** The indices of the parts that hold exactly what lies in the hole of `frame`. */
function locate(parts: readonly Part[], { op, left }: Frame, content: Term): number[] | undefined {
  const wanted = op.assoc ? elementsOf(op, content) : [content];
  const found: number[] = [];
  if (op.comm) {
    for (const term of wanted) {
      const holds = (part: Part, i: number): boolean => part.now === term && !found.includes(i);
      // Equal elements are interchangeable, and an idle one leaves the most room.
      const idle = parts.findIndex((part, i) => holds(part, i) && isIdle(part));
      found.push(idle >= 0 ? idle : parts.findIndex((part, i) => holds(part, i) && part.frame));
    }
  } else {
    let passed = 0;
    const start = parts.findIndex(
      ({ now }) => (passed += op.assoc ? elementsOf(op, now).length : 1) > left.length,
    );
    found.push(...wanted.map((_, i) => (start < 0 ? -1 : start + i)));
  }
  const held = found.length > 0 && found.every((index, i) => parts[index]?.now === wanted[i]);
  return held ? found : undefined;
}

/** Consecutive steps that rewrite disjoint parts of one state, and so make one parallel step. */
export class Layer {
  private readonly root: Part[];
  /** False once equations may have mixed a step's result with its surroundings. */
  private open = true;
  private steps = 0;

  constructor(
    private readonly words: Vocabulary,
    state: Term,
  ) {
    this.root = [idlePart(state)];
  }

  /** Adds the next step of the run, whose own proof is `proof`. False if it needs an earlier one. */
  add(step: RuleApplication, proof: Tree): boolean {
    if (!this.open || this.root[0].now !== step.before) return false;
    const { theory } = this.words;
    const { context } = step;
    const before = fillings(
      theory.store,
      context,
      theory.store.substitute(step.statement.left, step.substitution),
    );
    const above: Part[] = [];
    let siblings = this.root;
    let taken = [0];
    while (!taken.every((index) => isIdle(siblings[index]))) {
      const part = siblings[taken[0]];
      const frame: Frame | undefined = context[above.length];
      if (
        taken.length > 1 ||
        !frame ||
        part.frame?.op !== frame.op ||
        part.frame.count !== frame.count
      )
        return false;
      const found = locate(part.parts, frame, before[above.push(part)]);
      if (!found) return false;
      [siblings, taken] = [part.parts, found];
    }

    const result = localResult(theory, step, context);
    const after = result ? fillings(theory.store, context, result) : before;
    this.open = result !== undefined;
    const since = this.steps++;
    let added: Part = { now: after[context.length], since, step: proof, parts: [] };
    for (let depth = context.length - 1; depth >= above.length; depth--) {
      const frame = context[depth];
      const parts = [...frame.left.map(idlePart), added, ...frame.right.map(idlePart)];
      added = { now: after[depth], since, frame, parts };
    }
    const [first, ...others] = taken.toSorted((a, b) => a - b);
    siblings[first] = added;
    for (const index of others.reverse()) siblings.splice(index, 1);
    above.forEach((part, depth) => (part.now = after[depth]));
    return true;
  }

  proof(): Tree {
    const moving = [...this.root];
    for (const { parts } of moving) for (const part of parts) if (!isIdle(part)) moving.push(part);
    const proofs = new Map<Part, Tree>();
    for (const part of moving.reverse()) {
      proofs.set(
        part,
        part.frame ? this.congruence(part.frame, part.parts, proofs) : (part.step as Tree),
      );
    }
    return proofs.get(this.root[0]) as Tree;
  }

  /** The lifted operator on its parts' proofs. Idle neighbours in a list are one idle proof. */
  private congruence(
    { op, count }: Frame,
    parts: readonly Part[],
    proofs: ReadonlyMap<Part, Tree>,
  ): Tree {
    const { words } = this;
    const lifted = words.lifting.operators.get(op);
    if (!lifted) throw new SliceError('unsupported', `Proof(R) has no rewrite under ${op.name}`);
    const args: Tree[] = [];
    let still: Term[] = [];
    const flush = (): void => {
      if (still.length > 0)
        args.push(words.stay(op.assoc ? words.theory.store.make(op, still) : still[0]));
      still = [];
    };
    const order = ({ since }: Part): number => since ?? this.steps;
    for (const part of op.comm ? parts.toSorted((a, b) => order(a) - order(b)) : parts) {
      const proof = proofs.get(part);
      if (!op.assoc || (proof && !op.comm)) flush();
      if (proof) args.push(proof);
      else still.push(part.now);
    }
    flush();
    return node(lifted, args, count);
  }
}
