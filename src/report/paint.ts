import type { View } from '../slice/view.js';
import { isVariable, type Tree } from '../term/types.js';
import { finalOf, type Node, type Step } from '../trace/node.js';
import { isEllipsis } from './abridge.js';
import type { LayoutOptions, Paint } from './layout.js';
import { sidesOf } from './picture/notation.js';

export type Palette = Readonly<
  Record<'faint' | 'strong' | 'label' | 'redex' | 'observed' | 'guard' | 'gone' | 'made', Paint>
>;

export function paletteOf(colour: boolean): Palette {
  const code =
    (on: string): Paint =>
    (text) =>
      colour ? `\x1b[${on}m${text}\x1b[0m` : text;
  return {
    faint: code('2'),
    strong: code('1'),
    label: code('36'),
    redex: code('33'),
    observed: code('1;32'),
    guard: code('35'),
    gone: code('31'),
    made: code('32'),
  };
}

type Painter = NonNullable<LayoutOptions['paint']>;

const isVague = (tree: Tree): boolean => isVariable(tree) || isEllipsis(tree);

/** In the last state of a slice, every symbol that is shown is observed. */
export const paintObserved =
  ({ faint, observed }: Palette): Painter =>
  (tree) => ({ own: isVague(tree) ? faint : observed });

/** Paints what the next kept step matches. Dropped steps may have copied it since. */
export function paintRedex({ faint, redex }: Palette, step: Step | undefined): Painter {
  const [symbols, subterms] = [new Set<Node | undefined>(), new Set<Node | undefined>()];
  const add = (nodes: Set<Node | undefined>, start: Node): void => {
    for (
      let node: Node | undefined = start;
      node;
      node = node.origin?.kind === 'copy' ? node.origin.node : undefined
    ) {
      nodes.add(node);
    }
  };
  if (step?.place) {
    for (const read of step.reads.slice(step.place.path.length)) {
      if (read.kind === 'symbol' || read.kind === 'layers') add(symbols, read.node);
      else if (read.kind === 'whole') add(subterms, finalOf(read.edge));
      else if (read.kind === 'same') add(subterms, finalOf(read.other));
    }
    for (const edge of step.bindings)
      if (edge && edge.origin?.kind !== 'sublist') add(subterms, finalOf(edge));
  } else if (step) add(subterms, step.redex);
  return (tree, inherited) => {
    const { node } = tree as View;
    const below = inherited ?? (subterms.has(node) ? redex : undefined);
    return { own: below ?? (symbols.has(node) ? redex : isVague(tree) ? faint : undefined), below };
  };
}

/** What a step took away, and what it made. */
export function paintChange({ faint, gone, made }: Palette): Painter {
  const sides = new Map<Tree | undefined, Paint>();
  return (tree, inherited) => {
    const below = sides.get(tree) ?? inherited;
    const { before, after } = sidesOf(tree as View);
    sides.set(before, gone).set(after, made);
    const sign = before && after ? undefined : before ? gone : after && made;
    return { own: isVague(tree) ? faint : (sign ?? below), below };
  };
}
