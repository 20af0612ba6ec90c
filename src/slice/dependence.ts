import type { Derivation } from '../trace/derivation.js';
import type { Node, Read, Step } from '../trace/node.js';
import { Facts, type Fact } from './facts.js';

/** What to collect from the facts that a read rests on. */
export interface Sources<T> {
  readonly none: T;
  join(left: T, right: T): T;
  /** The value of a fact that is not to be looked into. */
  known?(fact: Fact): T | undefined;
  /** The value of any other, given that of its basis. */
  finish?(fact: Fact, basis: T): T;
}

interface Frame<T> {
  readonly fact: Fact | undefined;
  readonly basis: Fact[];
  value: T;
}

/** Adds up what reads rest on, once for each fact and without recursion. */
export class Dependence<T> {
  readonly facts: Facts;
  private readonly values: (T | undefined)[] = [];

  constructor(
    private readonly derivation: Derivation,
    private readonly sources: Sources<T>,
  ) {
    this.facts = new Facts(derivation);
  }

  ofReads(reads: readonly Read[]): T {
    return this.of(this.facts.ofReads(reads));
  }

  ofValue(edge: Node): T {
    return this.ofReads([{ kind: 'whole', edge }]);
  }

  ofStep(step: Step): T {
    return this.of([this.facts.ofStep(step)]);
  }

  private of(roots: Fact[]): T {
    const { sources, values } = this;
    const stack: Frame<T>[] = [{ fact: undefined, basis: roots, value: sources.none }];
    // The reason why a term is stuck reads that term, and must not ask for itself again.
    const explaining = new Set<Node>();
    for (;;) {
      const frame = stack[stack.length - 1];
      const fact = frame.basis.pop();
      if (fact) {
        if ((fact.kind === 'stuck' || fact.kind === 'settled') && explaining.has(fact.node))
          continue;
        while (values.length <= fact.id) values.push(undefined);
        const value = (values[fact.id] ??= sources.known?.(fact));
        if (value !== undefined) frame.value = sources.join(frame.value, value);
        else {
          values[fact.id] = sources.none;
          if ((fact.id & 0x3fff) === 0x3fff) this.derivation.graph.watch?.();
          if (fact.kind === 'stuck') explaining.add(fact.node);
          stack.push({ fact, basis: this.facts.basisOf(fact), value: sources.none });
        }
        continue;
      }
      if (!frame.fact) return frame.value;
      stack.pop();
      if (frame.fact.kind === 'stuck') explaining.delete(frame.fact.node);
      const value = (values[frame.fact.id] =
        sources.finish?.(frame.fact, frame.value) ?? frame.value);
      const below = stack[stack.length - 1];
      below.value = sources.join(below.value, value);
    }
  }
}
