import { canHave, isCollector, staticSort } from '../../term/lists.js';
import { isNumeral } from '../../term/numerals.js';
import { elementsOf, subterms } from '../../term/store.js';
import type { Theory } from '../../term/theory.js';
import {
  isVariable,
  sortOfVariable,
  subsort,
  type Operator,
  type Sort,
  type Substitution,
  type Term,
} from '../../term/types.js';

/** One reason why a pattern does not match. */
export type Obstacle =
  /** An element of a multiset is not there. `nearest` is the most like it, and fails for `because`. */
  | {
      readonly kind: 'missing';
      readonly wanted: Term;
      readonly nearest?: Term;
      readonly because?: readonly Obstacle[];
    }
  | { readonly kind: 'symbol'; readonly wanted: Term; readonly found: Term }
  /** `sort` is the sort of `found`, where Maude had to be asked. */
  | {
      readonly kind: 'sort';
      readonly variable: Operator;
      readonly found: Term;
      readonly sort?: Sort;
    }
  | {
      readonly kind: 'repeated';
      readonly variable: Operator;
      readonly first: Term;
      readonly found: Term;
    }
  /** A list has elements for which the pattern has no place. */
  | { readonly kind: 'surplus'; readonly wanted: Term; readonly found: Term };

/** A way to lay a pattern over a term, with what stands in its way. */
export interface NearMatch {
  readonly substitution: Substitution;
  readonly obstacles: readonly Obstacle[];
  /** The elements of multisets that were found, the outermost only. */
  readonly present: readonly Term[];
  /** How many symbols of the pattern are there. */
  readonly symbols: number;
}

const COSTS: Readonly<Record<Obstacle['kind'], number>> = {
  sort: 2,
  repeated: 3,
  surplus: 3,
  missing: 4,
  symbol: 4,
};
/** How many ways are carried from one part of a pattern to the next. */
const WIDTH = 40;
const BUDGET = 30_000;

function costOf(obstacle: Obstacle): number {
  const because = obstacle.kind === 'missing' ? obstacle.because : undefined;
  return COSTS[because?.length === 1 ? because[0].kind : obstacle.kind];
}

/** 0 for a match. */
export const distanceOf = ({ obstacles }: NearMatch): number =>
  obstacles.reduce((sum, obstacle) => sum + costOf(obstacle), 0);

/** In how many ways the missing elements differ from those that are most like them. */
export const differencesOf = ({ obstacles }: NearMatch): number =>
  obstacles.reduce(
    (sum, each) => sum + (each.kind === 'missing' ? (each.because?.length ?? COSTS.missing) : 1),
    0,
  );

export const nearerFirst = (a: NearMatch, b: NearMatch): number =>
  distanceOf(a) - distanceOf(b) || b.symbols - a.symbols;

const best = <Way extends NearMatch>(ways: Way[]): Way[] => ways.sort(nearerFirst).slice(0, WIDTH);

const blocked = <Way extends NearMatch>(way: Way, obstacle: Obstacle): Way => ({
  ...way,
  obstacles: [...way.obstacles, obstacle],
});

/**
 * The ways in which a pattern comes nearest to matching, the nearest first. With `extension` it may
 * take part of a list. Only Maude can say that it does match: this gives up on a wide choice.
 */
export function nearMatches(
  theory: Theory,
  pattern: Term,
  subject: Term,
  extension: boolean,
): NearMatch[] {
  const start = { substitution: new Map(), obstacles: [], present: [], symbols: 0 };
  return best(new NearMatcher(theory).lay(pattern, subject, start, extension));
}

const hasList = (pattern: Term): boolean => subterms(pattern).some(({ op }) => op.assoc);

/** A way through a list, with the indices of the elements that it has taken. */
type InList = NearMatch & { readonly taken: readonly number[] };

/** Recurses on the pattern, which the user wrote out. */
class NearMatcher {
  private attempts = 0;

  constructor(private readonly theory: Theory) {}

  lay(pattern: Term, subject: Term, way: NearMatch, extension = false): NearMatch[] {
    const { op, args, count } = pattern;
    this.attempts++;
    if (isVariable(pattern)) return [this.bind(op, subject, way)];
    if (pattern === subject) return [{ ...way, symbols: way.symbols + subterms(pattern).length }];
    if (op.assoc) {
      const inList = { ...way, taken: [] };
      return op.comm
        ? this.multiset(pattern, subject, inList, extension)
        : this.sequence(pattern, subject, inList, extension);
    }
    if (subject.op.assoc && subject.args.some((element) => element.op === op))
      return [blocked(way, { kind: 'surplus', wanted: pattern, found: subject })];
    if (op !== subject.op || isNumeral(pattern) || subject.count < count)
      return [blocked(way, { kind: 'symbol', wanted: pattern, found: subject })];
    const below = { ...way, symbols: way.symbols + 1 };
    if (op.iter)
      return this.lay(
        args[0],
        this.theory.store.make(op, subject.args, subject.count - count),
        below,
      );
    const orders = op.comm ? [subject.args, subject.args.toReversed()] : [subject.args];
    return best(orders.flatMap((order) => this.each(args, order, below)));
  }

  /** Lists go last, so that the variables in their elements are bound by then. */
  private each(patterns: readonly Term[], subjects: readonly Term[], way: NearMatch): NearMatch[] {
    return patterns
      .map((pattern, i) => ({ pattern, subject: subjects[i] }))
      .sort((a, b) => Number(hasList(a.pattern)) - Number(hasList(b.pattern)))
      .reduce(
        (ways, { pattern, subject }) => best(ways.flatMap((w) => this.lay(pattern, subject, w))),
        [way],
      );
  }

  private bind<Way extends NearMatch>(variable: Operator, found: Term, way: Way): Way {
    const first = way.substitution.get(variable);
    if (first)
      return first === found ? way : blocked(way, { kind: 'repeated', variable, first, found });
    const bound = { ...way, substitution: new Map(way.substitution).set(variable, found) };
    return this.mayHaveSort(found, variable)
      ? bound
      : blocked(bound, { kind: 'sort', variable, found });
  }

  /** A term is taken to have each sort that a membership axiom might give it. */
  private mayHaveSort(term: Term, variable: Operator): boolean {
    const { theory } = this;
    const sort = sortOfVariable(variable);
    if (subsort(staticSort(term), sort)) return true;
    return (
      canHave(theory, term.op, sort) &&
      subterms(term).some(({ op }) => theory.membershipsFor(op).length > 0)
    );
  }

  private multiset(pattern: Term, subject: Term, start: InList, extension: boolean): NearMatch[] {
    const { op } = pattern;
    const items = elementsOf(op, subject);
    const collectors = pattern.args.filter((arg) => isCollector(this.theory, op, arg));
    const fixed = pattern.args.filter((arg) => !collectors.includes(arg));
    fixed.sort((a, b) => subterms(b).length - subterms(a).length);
    let ways = [start];
    for (const wanted of fixed) {
      ways = best(
        ways.flatMap((way) => [
          ...this.placings(wanted, items, way).filter(
            ({ obstacles }) => obstacles.length === way.obstacles.length,
          ),
          blocked(way, { kind: 'missing', wanted }),
        ]),
      );
    }
    return ways.flatMap((way) => {
      const known = start.obstacles.length;
      if (way.obstacles.length > known) return this.withNearest(way, items, known) ?? [];
      const rest = items.filter((_, i) => !way.taken.includes(i));
      if (rest.length === 0 && !op.identity && collectors.length > 0)
        return blocked(way, { kind: 'missing', wanted: collectors[0] });
      if (extension || collectors.length > 1) return way;
      if (collectors.length === 1)
        return this.bind(collectors[0].op, this.theory.store.make(op, rest), way);
      return rest.length === 0
        ? way
        : blocked(way, { kind: 'surplus', wanted: pattern, found: subject });
    });
  }

  /** Each way to lay `wanted` over an element that is still free. */
  private placings(wanted: Term, items: readonly Term[], way: InList): InList[] {
    return items.flatMap((item, i) => {
      const again = items[i - 1] === item && !way.taken.includes(i - 1);
      if (way.taken.includes(i) || again || (!isVariable(wanted) && item.op !== wanted.op))
        return [];
      if (this.attempts > BUDGET) return [];
      const [present, taken] = [
        [...way.present, item],
        [...way.taken, i],
      ];
      return this.lay(wanted, item, way).map((laid) => ({ ...laid, present, taken }));
    });
  }

  /** Adds to each missing element the one that is most like it. Nothing if one is not missing at all. */
  private withNearest(way: InList, items: readonly Term[], from: number): NearMatch | undefined {
    const obstacles = way.obstacles.slice(0, from);
    for (const obstacle of way.obstacles.slice(from) as (Obstacle & { kind: 'missing' })[]) {
      // Of those that are as near, the one with the same key is the same thing in another form.
      const key =
        obstacle.wanted.args[0] &&
        this.theory.store.substitute(obstacle.wanted.args[0], way.substitution);
      const other = ({ present }: NearMatch): number => Number(present.at(-1)?.args[0] !== key);
      const [near] = this.placings(obstacle.wanted, items, { ...way, obstacles: [] }).sort(
        (a, b) => distanceOf(a) - distanceOf(b) || other(a) - other(b) || nearerFirst(a, b),
      );
      if (this.attempts > BUDGET || near?.obstacles.length === 0) return undefined;
      obstacles.push(
        near
          ? { ...obstacle, nearest: near.present.at(-1) as Term, because: near.obstacles }
          : obstacle,
      );
    }
    return { ...way, obstacles };
  }

  private sequence(pattern: Term, subject: Term, start: InList, extension: boolean): NearMatch[] {
    const { op, args } = pattern;
    const items = elementsOf(op, subject);
    // `taken` holds the index of the next element.
    let ways: InList[] = (extension ? items : [subject]).map((_, at) => ({
      ...start,
      taken: [at],
    }));
    args.forEach((arg, place) => {
      const collects = isCollector(this.theory, op, arg);
      const laid = ways.flatMap((way): InList[] => {
        const [at] = way.taken;
        if (!collects) {
          if (at === items.length) return [];
          return this.lay(arg, items[at], way).map((next) => ({ ...next, taken: [at + 1] }));
        }
        const least = place === args.length - 1 ? items.length : at;
        const cuts: InList[] = [];
        for (
          let to = Math.max(least, op.identity ? at : at + 1);
          to <= items.length && this.attempts < BUDGET;
          to++
        ) {
          this.attempts += 1 + ((to - at) >> 4);
          cuts.push({
            ...this.bind(arg.op, this.theory.store.make(op, items.slice(at, to)), way),
            taken: [to],
          });
        }
        return cuts;
      });
      // Which cut was the right one shows only at the element after it.
      ways = collects ? laid : best(laid);
    });
    const whole = ways.filter(({ taken }) => extension || taken[0] === items.length);
    // Where an element could stand anywhere, and nothing like it does, no one place is to blame.
    const floating =
      extension || args.filter((arg) => isCollector(this.theory, op, arg)).length > 1;
    const telling = whole.filter(
      (way) =>
        !floating || way.symbols > start.symbols || way.obstacles.length === start.obstacles.length,
    );
    if (telling.length > 0) return best(telling);
    return [
      blocked(start, {
        kind: ways.length > 0 && !floating ? 'surplus' : 'symbol',
        wanted: pattern,
        found: subject,
      }),
    ];
  }
}
