import { emit, type Sink, type Style } from '../term/print.js';
import type { Operator, Tree } from '../term/types.js';
import type { View } from './view.js';

/** Text with the holes still to be named. */
type Template = (string | Operator)[];

/**
 * Prints many states that share most of their subterms. One that comes a second time is kept as
 * text, but not its parts, so that no text is stored at many depths.
 */
export class RepeatPrinter {
  /** False for a subterm that has come once. */
  private readonly templates = new WeakMap<Tree, Template | false>();

  constructor(private readonly style: Style) {}

  print(view: View, variable: (hole: Operator) => string): string {
    const parts = this.layOut(view, true);
    return parts.map((part) => (typeof part === 'string' ? part : variable(part))).join('');
  }

  private layOut(root: Tree, remembering: boolean): Template {
    const { templates, style } = this;
    const template: Template = [];
    let pending: string[] = [];
    const add = (part: string | Operator): void => {
      if (typeof part === 'string') return void pending.push(part);
      template.push(pending.join(''), part);
      pending = [];
    };
    const enter = (tree: Tree): boolean => {
      if (tree.op.role === 'variable') return (add(tree.op), true);
      let known = tree.args.length > 0 ? templates.get(tree) : undefined;
      if (remembering && tree.args.length > 0 && !known)
        templates.set(tree, (known = known === false && this.layOut(tree, false)));
      if (known) for (const part of known) add(part);
      return !!known;
    };
    const sink: Sink = { text: add, space: () => add(' '), enter, leave: () => undefined };
    emit(root, sink, { style });
    template.push(pending.join(''));
    return template;
  }
}
