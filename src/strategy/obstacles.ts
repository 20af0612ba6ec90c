import type { Fragment, Statement } from '../term/theory.js';
import type { Substitution, Term } from '../term/types.js';
import type { Obstacle } from '../trace/script.js';
import type { Branch } from './branch.js';
import { Matches, substituted, type Answers } from './oracle.js';
import { instanceOf, matchesOf, rulesOf, type Setting } from './setting.js';
import { definitionsOf, type Application, type Call, type Strategy } from './strategy.js';

/** Patterns and rules that match nowhere, with the questions to which Maude had no answer. */
export interface Failure {
  readonly obstacles: readonly Obstacle[];
  readonly questions: readonly Answers<unknown>[];
}

const NO_OBSTACLES: Failure = { obstacles: [], questions: [] };

const isTest = (strategy: Strategy): boolean =>
  ['idle', 'not', 'test'].includes(strategy.kind) ||
  (strategy.kind === 'match' && strategy.parts.length === 0);

/** Finds out whether a strategy fails on a term before it has taken any step, and on what. */
export class Obstacles {
  private readonly open = new Set<string>();

  constructor(private readonly setting: Setting) {}

  /** Nothing if the strategy takes a step, succeeds, or fails for a reason that takes more to say. */
  async of(strategy: Strategy, branch: Branch): Promise<Failure | undefined> {
    switch (strategy.kind) {
      case 'fail':
        return NO_OBSTACLES;
      case '|':
        return this.all(strategy.parts, branch);
      case ';':
        for (const part of strategy.parts) {
          const failure = await this.of(part, branch);
          if (failure || !isTest(part)) return failure;
        }
        return undefined;
      case '+':
      case 'one':
      case 'test':
        return this.of(strategy.body, branch);
      case 'conditional':
        return this.all([strategy.test, strategy.failure], branch);
      case 'call':
        return this.call(strategy, branch);
      case 'application':
        return this.application(strategy, branch);
      case 'match': {
        const { pattern, condition, prefix } = strategy;
        const statement = this.statement(pattern, condition, branch.scope);
        const { questions } = matchesOf(this.setting, strategy, branch);
        const where = prefix === 'a' ? 'anywhere' : 'top';
        return unanswered(
          [{ statement, where }],
          questions.map(({ answers }) => answers),
        );
      }
      default:
        return undefined;
    }
  }

  private async all(strategies: readonly Strategy[], branch: Branch): Promise<Failure | undefined> {
    const failures: Failure[] = [];
    for (const strategy of strategies) {
      const failure = await this.of(strategy, branch);
      if (!failure) return undefined;
      failures.push(failure);
    }
    return {
      obstacles: failures.flatMap(({ obstacles }) => obstacles),
      questions: failures.flatMap(({ questions }) => questions),
    };
  }

  private async call(call: Call, branch: Branch): Promise<Failure | undefined> {
    const definitions = definitionsOf(this.setting.definitions, call);
    const plain =
      call.args.length === 0 && definitions.every(({ condition }) => condition.length === 0);
    if (!plain || this.open.has(call.name)) return undefined;
    this.open.add(call.name);
    const failure = await this.all(
      definitions.map(({ body }) => body),
      { ...branch, scope: new Map() },
    );
    this.open.delete(call.name);
    return failure;
  }

  private async application(
    strategy: Application,
    { scope, term }: Branch,
  ): Promise<Failure | undefined> {
    const { theory, oracle } = this.setting;
    const instance = instanceOf(theory, strategy, scope);
    const values = await Promise.all(instance.given.map(([, value]) => oracle.reduce(value).at(0)));
    const given = new Map(instance.given.map(([variable], i) => [variable, values[i] as Term]));
    const where = strategy.top ? 'top' : 'rewritable';
    const rules = rulesOf(theory, strategy);
    // Whether a strategy solves a rewrite fragment is another search, so only the left-hand side counts.
    const solving = strategy.strategies.length > 0;
    const obstacles = rules.map((rule): Obstacle => {
      if (!solving && given.size === 0) return { statement: rule, where };
      return { statement: this.statement(rule.left, solving ? [] : rule.condition, given), where };
    });
    if (!solving) return unanswered(obstacles, [oracle.apply(instance, term, 1)]);
    const matches = rules.map(
      ({ left }) =>
        new Matches(theory, oracle, { pattern: left, condition: [] }, given, term, where),
    );
    return unanswered(
      obstacles,
      matches.flatMap(({ questions }) => questions.map(({ answers }) => answers)),
    );
  }

  private statement(
    pattern: Term,
    condition: readonly Fragment[],
    values: Substitution,
  ): Statement {
    const { theory } = this.setting;
    const left = theory.store.substitute(pattern, values);
    return {
      id: -1,
      kind: 'rule',
      label: undefined,
      left,
      right: left,
      sort: undefined,
      condition: substituted(theory, condition, values),
      groups: new Map(),
      owise: false,
      executable: true,
      source: undefined,
    };
  }
}

async function unanswered(
  obstacles: Failure['obstacles'],
  questions: Failure['questions'],
): Promise<Failure | undefined> {
  const firsts = await Promise.all(questions.map((answers) => answers.at(0)));
  return firsts.every((answer) => answer === undefined) ? { obstacles, questions } : undefined;
}
