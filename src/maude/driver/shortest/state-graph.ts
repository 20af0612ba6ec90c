import type { Operator, Term } from '../../../term/types.js';
import type { Driver } from '../driver.js';

/** How many states go to Maude in one exchange. */
const AT_ONCE = 500;

/** The part of a module's state space that has been asked for, with the propositions' values in it. */
export class StateGraph {
  private readonly next = new Map<Term, readonly Term[]>();
  private readonly values = new Map<Term, readonly boolean[]>();

  constructor(
    private readonly driver: Driver,
    private readonly satisfies: Operator,
    private readonly propositions: readonly Term[],
    /** False once no more time may be spent. */
    private readonly hasTime: () => boolean,
  ) {}

  get size(): number {
    return this.next.size;
  }

  /** Absent for a state that has not been explored. */
  successors(state: Term): readonly Term[] | undefined {
    return this.next.get(state);
  }

  /** Whether a proposition, by its index, holds in an explored state. */
  holds(state: Term, proposition: number): boolean {
    return this.values.get(state)?.[proposition] === true;
  }

  /** False if the time ran out first. */
  async explore(states: Iterable<Term>): Promise<boolean> {
    const { driver, satisfies, propositions } = this;
    const fresh = [...new Set(states)].filter((state) => !this.next.has(state));
    for (let from = 0; from < fresh.length; from += AT_ONCE) {
      if (!this.hasTime()) return false;
      const some = fresh.slice(from, from + AT_ONCE);
      const calls = some.flatMap((state) =>
        propositions.map((proposition) => ({
          op: satisfies,
          args: [state, proposition],
          count: 1n,
        })),
      );
      const [results, ...successors] = await Promise.all([
        driver.reduce(calls),
        ...some.map((state) => driver.successors(state)),
      ]);
      const truths = results.map(({ op }) => op.hook === 'SystemTrue');
      some.forEach((state, i) => {
        this.next.set(state, successors[i]);
        this.values.set(
          state,
          truths.slice(i * propositions.length, (i + 1) * propositions.length),
        );
      });
    }
    return true;
  }
}

/** The way that a search took, from its start to `last`. */
export function chainTo<T extends { readonly from: T | undefined }>(last: T | undefined): T[] {
  const chain: T[] = [];
  for (let link = last; link; link = link.from) chain.push(link);
  return chain.reverse();
}
