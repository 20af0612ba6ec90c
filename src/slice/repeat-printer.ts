import { emit, type Sink, type Style } from '../term/print.js';
import type { Operator, Tree } from '../term/types.js';
import type { View } from './view.js';

/** Text with the holes still to be named. */
type Template = (string | Operator)[];

/** A larger subterm is put together from its parts, so that no text is stored at many depths. */
const MOST_REMEMBERED = 120;

/** Prints many states that share most of their subterms, each small one of which is laid out once. */
export class RepeatPrinter {
  private readonly templates = new WeakMap<Tree, Template>();

  constructor(private readonly style: Style) {}

  print(view: View, variable: (hole: Operator) => string): string {
    const parts: string[] = [];
    const sink: Sink = {
      text: (text) => parts.push(text),
      space: () => parts.push(' '),
      enter: (tree) => {
        if (!((tree as View).size <= MOST_REMEMBERED)) return false;
        for (const part of this.templateOf(tree))
          parts.push(typeof part === 'string' ? part : variable(part));
        return true;
      },
      leave: () => undefined,
    };
    emit(view, sink, { style: this.style, variable });
    return parts.join('');
  }

  private templateOf(tree: Tree): Template {
    const known = this.templates.get(tree);
    if (known) return known;
    const template: Template = [];
    let pending: string[] = [];
    const sink: Sink = {
      text: (text) => pending.push(text),
      space: () => pending.push(' '),
      enter({ op }) {
        if (op.role !== 'variable') return false;
        template.push(pending.join(''), op);
        pending = [];
        return true;
      },
      leave: () => undefined,
    };
    emit(tree, sink, { style: this.style });
    template.push(pending.join(''));
    this.templates.set(tree, template);
    return template;
  }
}
