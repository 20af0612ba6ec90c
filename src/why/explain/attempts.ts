import { staticSort } from '../../term/lists.js';
import { variablesOf } from '../../term/store.js';
import { termsOf, type Fragment, type Statement, type Theory } from '../../term/theory.js';
import { sortOfVariable, subsort, type Substitution, type Term } from '../../term/types.js';
import { differencesOf, distanceOf, nearerFirst, nearMatches, type NearMatch } from './near.js';
import type { Oracle } from './oracle.js';

/** A fragment of a condition that did not hold, with its terms before and after reduction. */
export interface FailedFragment {
  readonly fragment: Fragment;
  readonly instances: readonly Term[];
  readonly values: readonly Term[];
  readonly sort: Awaited<ReturnType<Oracle['reduce']>>['sort'];
}

/** How far a statement got at one place. The lower the distance, the nearer it came. */
export type Attempt = { readonly statement: Statement; readonly distance: number } & (
  | { readonly kind: 'applies'; readonly substitution: Substitution }
  | {
      readonly kind: 'condition';
      readonly substitution: Substitution;
      readonly failed: FailedFragment;
    }
  | { readonly kind: 'pattern'; readonly term: Term; readonly near: NearMatch }
);

export const nearestAttemptFirst = (a: Attempt, b: Attempt): number =>
  a.distance - b.distance ||
  (a.kind === 'pattern' && b.kind === 'pattern'
    ? differencesOf(a.near) - differencesOf(b.near)
    : 0);

/** For one statement: the places that Maude is asked about, and the attempts that are reported. */
const [MOST_PLACES, MOST_ATTEMPTS] = [8, 3];
const MOST_FRAGMENTS = 200;

/** A membership axiom speaks of a whole list, where an equation or a rule may take part of one. */
const takesPart = ({ kind }: Statement): boolean => kind !== 'membership';

/** Tries statements on terms, to see how far each gets. */
export class Attempts {
  private fragmentsLeft = 0;

  constructor(
    private readonly theory: Theory,
    private readonly oracle: Oracle,
  ) {}

  /** The nearest attempts of a statement on any of the terms, if it is within `reach` of matching. */
  async of(statement: Statement, terms: readonly Term[], reach = Infinity): Promise<Attempt[]> {
    const { left } = statement;
    const places = terms
      .map((term) => ({ term, ways: nearMatches(this.theory, left, term, takesPart(statement)) }))
      .filter(({ ways }) => ways.length === 0 || distanceOf(ways[0]) <= reach)
      .sort((a, b) =>
        a.ways[0] && b.ways[0]
          ? nearerFirst(a.ways[0], b.ways[0]) || differencesOf(a.ways[0]) - differencesOf(b.ways[0])
          : a.ways.length - b.ways.length,
      )
      .slice(0, MOST_PLACES);
    this.fragmentsLeft = MOST_FRAGMENTS;
    const attempts: Attempt[] = [];
    for (const { term, ways } of places) {
      const matched = await this.matched(statement, term);
      const missed = (matched ? [] : await this.withSorts(ways))
        .filter(({ obstacles }) => obstacles.length > 0)
        .filter((near, _, [first]) => nearerFirst(near, first) === 0);
      if (matched) attempts.push(...matched);
      else
        for (const near of missed)
          attempts.push({ kind: 'pattern', statement, term, near, distance: distanceOf(near) });
    }
    attempts.sort((a, b) => a.distance - b.distance);
    const [first] = attempts;
    const far = first?.kind === 'pattern' && first.near.obstacles.length > 1;
    return attempts
      .filter(({ distance }) => distance === first.distance)
      .slice(0, far ? 1 : MOST_ATTEMPTS);
  }

  /** Where a pattern fits and Maude finds no match, a membership axiom has not given the sort that it might. */
  private async withSorts(ways: readonly NearMatch[]): Promise<readonly NearMatch[]> {
    const [way] = ways;
    if (!way || way.obstacles.length > 0) return ways;
    for (const [variable, found] of way.substitution) {
      if (subsort(staticSort(found), sortOfVariable(variable))) continue;
      const { sort } = await this.oracle.reduce(found);
      if (!subsort(sort, sortOfVariable(variable)))
        return [{ ...way, obstacles: [{ kind: 'sort', variable, found, sort }] }];
    }
    return ways;
  }

  /** Nothing if the left-hand side does not match. */
  private async matched(statement: Statement, term: Term): Promise<Attempt[] | undefined> {
    const { left, condition } = statement;
    const extension = takesPart(statement);
    const matches = await this.oracle.match(left, term, { extension });
    if (matches.length === 0) return undefined;
    if (condition.length > 0 && condition.every(({ kind }) => kind !== 'rewrite')) {
      // The match that meets the condition may lie beyond the first few.
      const [substitution] = await this.oracle.match(left, term, { extension, condition });
      if (substitution) return [{ kind: 'applies', statement, substitution, distance: 0 }];
    }
    return this.through(statement, 0, matches);
  }

  /** Takes each substitution through the fragments from `at` on. Recurses on the condition's length. */
  private async through(
    statement: Statement,
    at: number,
    substitutions: readonly Substitution[],
  ): Promise<Attempt[]> {
    const { condition } = statement;
    const attempts: Attempt[] = [];
    for (const substitution of substitutions) {
      if (at === condition.length)
        return [{ kind: 'applies', statement, substitution, distance: 0 }];
      if (this.fragmentsLeft-- <= 0) break;
      const outcome = await this.solve(condition[at], substitution);
      if (Array.isArray(outcome))
        attempts.push(...(await this.through(statement, at + 1, outcome)));
      else
        attempts.push({
          kind: 'condition',
          statement,
          substitution,
          failed: outcome,
          distance: 1 - at / condition.length,
        });
    }
    return attempts;
  }

  private async solve(
    fragment: Fragment,
    substitution: Substitution,
  ): Promise<Substitution[] | FailedFragment> {
    const { oracle } = this;
    const instances = termsOf(fragment).map((term) =>
      this.theory.store.substitute(term, substitution),
    );
    // Maude itself refuses a statement that uses a variable before it is bound.
    if (variablesOf(instances[0]).length > 0) return [];
    const { value, sort } = await oracle.reduce(instances[0]);
    const values = [value, ...instances.slice(1)];
    let solutions: readonly Substitution[];
    if (fragment.kind === 'equality') {
      values[1] = (await oracle.reduce(instances[1])).value;
      solutions = value === values[1] ? [new Map()] : [];
    } else if (fragment.kind === 'sort')
      solutions = subsort(sort, fragment.sort) ? [new Map()] : [];
    else if (fragment.kind === 'match') solutions = await oracle.match(instances[1], value);
    else solutions = await oracle.search(value, instances[1]);
    if (solutions.length === 0) return { fragment, instances, values, sort };
    return solutions.map((solution) => new Map([...substitution, ...solution]));
  }
}
