import type { Statement } from '../../term/theory.js';
import type { Node, Read, Step } from '../../trace/node.js';

/** True for a step from one state of the run to the next. */
export const isOfRun = ({ kind, purpose }: Step): boolean => kind === 'rule' && purpose === 'state';

/**
 * The statements that some values may depend on, and that are not known to be needed. It follows
 * every link between nodes, which is far cheaper than asking what each step read and why. So that
 * need only be asked while this is not empty.
 */
export class Candidates {
  private readonly statements = new Set<Statement>();
  private readonly seen = new Set<Node>();

  constructor(
    private readonly needed: ReadonlySet<Statement>,
    /** The call whose result a `memo` step took over. */
    private readonly remembered: (call: Node) => Node | undefined,
  ) {}

  get isEmpty(): boolean {
    return this.statements.size === 0;
  }

  decide(statement: Statement): void {
    this.statements.delete(statement);
  }

  addBehind(reads: readonly Read[]): void {
    const stack = reads.flatMap((read) => ('other' in read ? [read.edge, read.other] : read.edge));
    const visit = (node: Node | undefined): unknown =>
      node && !this.seen.has(node) && stack.push(node);
    for (let node = stack.pop(); node; node = stack.pop()) {
      if (this.seen.has(node)) continue;
      this.seen.add(node);
      const { args, next, origin, step } = node;
      args.forEach(visit);
      visit(next);
      if (origin) visit(origin.kind === 'slot' ? origin.old : origin.edge);
      if (!step || isOfRun(step)) continue;
      const steps = [step];
      for (const { kind, statement, redex, premises } of steps) {
        if (statement && !this.needed.has(statement)) this.statements.add(statement);
        visit(redex);
        if (kind === 'memo') visit(this.remembered(redex));
        for (const { terms, run } of premises) {
          terms.forEach(visit);
          run?.states.forEach(visit);
          for (const inner of run?.steps ?? []) steps.push(inner);
        }
      }
    }
  }
}
