import { printFragment } from '../../term/print-statement.js';
import type { Operator, Sort, Substitution, Term, Tree } from '../../term/types.js';
import type { Path } from '../../trace/path.js';
import { ruleLabel } from '../output/rule-label.js';
import type { Specification } from '../session/specification.js';
import type { Driver, Search, SearchOutcome, Tracer } from './driver.js';
import { prefix, resultsOf, unexpected } from './evaluate.js';
import { ANY_STATE, exchange } from './exchange.js';
import { otherModulesExcluded, OwnRules, runsRulesInside } from './reflection.js';

const MOST_STEPS_AT_ONCE = 256;

/** Drives Maude by the commands that a user would type. */
export class CommandDriver implements Driver {
  readonly name = 'commands';

  constructor(private readonly spec: Specification) {}

  reduce(terms: readonly Tree[], tracer?: Tracer): Promise<Term[]> {
    return this.results('reduce', terms, tracer);
  }

  async rewrite(start: Tree, steps: number | undefined, tracer?: Tracer): Promise<Term> {
    if (tracer && runsRulesInside(this.spec, start)) return this.stepByStep(start, steps, tracer);
    const [result] = await this.results(steps ? `rewrite [${steps}]` : 'rewrite', [start], tracer);
    return result;
  }

  async step(from: Tree, to: Tree, tracer?: Tracer): Promise<boolean> {
    const answer = await this.ask(`search [1] ${prefix(from)} =>1 ${prefix(to)} .`, tracer);
    return /^Solution 1/m.test(answer);
  }

  async successors(state: Tree, tracer?: Tracer): Promise<Term[]> {
    const { kind } = state.op;
    const answer = await this.ask(
      `search ${prefix(state)} =>1 ${ANY_STATE}:${kind.name} .`,
      tracer,
    );
    return answer
      .split('\n')
      .filter((line) => line.startsWith(ANY_STATE))
      .map((line) => this.spec.terms.read(line.slice(line.indexOf(' --> ') + 5), kind));
  }

  async search(search: Search): Promise<SearchOutcome> {
    const { start, arrow, pattern, condition, depth, solution } = search;
    const bounds = depth === undefined ? `[${solution}]` : `[${solution}, ${depth}]`;
    // `= true` is spelt out, since the module may have a conjunction that is written as that of fragments.
    const fragments = condition.map((part) =>
      part.kind === 'equality'
        ? `(${prefix(part.left)}) = (${prefix(part.right)})`
        : printFragment(part, { style: 'prefix' }),
    );
    const guard = condition.length ? ` such that ${fragments.join(' /\\ ')}` : '';
    const answer = await this.ask(
      `search ${bounds} ${prefix(start)} =>${arrow} ${prefix(pattern)}${guard} .`,
    );
    const found = [...answer.matchAll(/^Solution \d+ \(state (\d+)\)/gm)];
    if (found.length < solution) {
      const states = [...answer.matchAll(/^states: (\d+)/gm)].at(-1);
      if (!states) throw unexpected('search', answer);
      return { solutions: found.length, states: Number(states[1]) };
    }
    const { 1: state, index } = found[solution - 1];
    const substitution = this.bindings(answer.slice(index).split('\n'));
    const again = state === '0' && (arrow === '+' || arrow === '1');
    const { kind } = start.op;
    return { path: await (again ? this.cycle(kind) : this.pathTo(state, kind)), substitution };
  }

  forget(): void {
    void this.spec.session.maude.ask('do clear memo .');
  }

  private ask(commands: string, tracer?: Tracer): Promise<string> {
    const { spec } = this;
    return exchange(
      spec.session.maude,
      (tracer ? otherModulesExcluded(spec) : '') + commands,
      tracer,
    );
  }

  /** A `rewrite` that stops after each step, which shows where in the trace the next one is. */
  private async stepByStep(start: Tree, steps = Infinity, tracer: Tracer): Promise<Term> {
    const own = new OwnRules();
    const filtered = {
      without: tracer.without,
      read: (lines: string[]) => tracer.read(own.filter(lines)),
    };
    const [first] = await this.reduce([start], filtered);
    let [last] = await this.results('rewrite [1]', [first], filtered);
    for (let asked = 1; own.count === asked && asked < steps;) {
      const more = Math.min(asked, MOST_STEPS_AT_ONCE, steps - asked);
      const text = resultsOf(await this.ask('continue 1 .\n'.repeat(more), filtered)).at(-1);
      if (text !== undefined) last = this.spec.terms.read(text, start.op.kind);
      asked += more;
    }
    return last;
  }

  private async results(command: string, terms: readonly Tree[], tracer?: Tracer): Promise<Term[]> {
    const commands = terms.map((term) => `${command} ${prefix(term)} .`);
    const answer = await this.ask(commands.join('\n'), tracer);
    const results = resultsOf(answer);
    if (results.length !== terms.length) throw unexpected(command, answer);
    return results.map((text, i) => this.spec.terms.read(text, terms[i].op.kind));
  }

  /** The `X:Sort --> term` lines up to the first blank one. */
  private bindings(lines: readonly string[]): Substitution {
    const { terms } = this.spec;
    const substitution = new Map<Operator, Term>();
    for (const line of lines) {
      if (line === '') break;
      const arrow = line.indexOf(' --> ');
      if (arrow < 0) continue;
      const { op } = terms.read(line.slice(0, arrow));
      substitution.set(op, terms.read(line.slice(arrow + ' --> '.length), op.kind));
    }
    return substitution;
  }

  /** The path to a state of the last search, by its number. */
  async pathTo(state: string, kind: Sort): Promise<Path> {
    const answer = await this.ask(`show path ${state} .`);
    const states: Term[] = [];
    const labels: (string | undefined)[] = [];
    for (const line of answer.split('\n')) {
      if (line.startsWith('state '))
        states.push(this.spec.terms.read(line.slice(line.indexOf(': ') + 2), kind));
      else if (line.startsWith('===[ ')) labels.push(ruleLabel(line.slice(5, -' ]===>'.length)));
    }
    if (states.length !== labels.length + 1) throw unexpected('show path', answer);
    return { states, labels };
  }

  /** The path to a solution that is the first state over again, which `show path` leaves empty. */
  private async cycle(kind: Sort): Promise<Path> {
    const graph = await this.ask('show search graph .');
    const arc = /^arc \d+ ===> state 0 \((.*)\)$/m.exec(graph);
    const source =
      arc && /state (\d+)/.exec(graph.slice(graph.lastIndexOf('\nstate ', arc.index) + 1));
    if (!arc || !source) throw unexpected('show search graph', graph);
    const { states, labels } = await this.pathTo(source[1], kind);
    // One arc lists every rule that leads there.
    const [rule] = arc[1].split(/(?<= \.)\) \((?=c?rl )/);
    return { states: [...states, states[0]], labels: [...labels, ruleLabel(rule)] };
  }
}
