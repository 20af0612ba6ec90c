import { foldTree, isAnonymous, makeView, type View } from '../slice/view.js';
import { isLeaf } from '../term/numerals.js';
import type { Operator } from '../term/types.js';
import type { Node } from '../trace/node.js';
import { ellipsis } from './abridge.js';

/** Old data this small stay, since they tend to say whose change it is. */
const LABEL_SIZE = 14;

/** For each subterm, the nearest operator above it that is no list. */
function holdersIn(state: View): Map<View, Operator | undefined> {
  const holders = new Map<View, Operator | undefined>([[state, undefined]]);
  for (const [view, holder] of holders) {
    for (const arg of view.args) holders.set(arg, view.op.assoc ? holder : view.op);
  }
  return holders;
}

/** The parts of a sliced state that a step made or moved, without the frame that every state has. */
export function digest(previous: View, state: View): View[] {
  const parts = newsIn(previous, state, false);
  return parts.length > 0 ? parts : newsIn(previous, state, true);
}

/** With `wrappers`, a new symbol around old data is news too. */
function newsIn(previous: View, state: View, wrappers: boolean): View[] {
  const before = new Map<Node | undefined, Set<Operator | undefined>>();
  for (const [{ node }, holder] of holdersIn(previous))
    before.set(node, (before.get(node) ?? new Set()).add(holder));
  const holders = holdersIn(state);
  const news = new Set<View>();
  const pruned = foldTree<View, View>(state, (view, args) => {
    const { op, node, count } = view;
    if (isAnonymous(op) || (node && before.get(node)?.has(holders.get(view)))) return view;
    const moved = node !== undefined && before.has(node) && !op.assoc;
    const rebuilt =
      wrappers &&
      !node?.origin &&
      !op.assoc &&
      !op.iter &&
      args.some((arg) => arg.args.length > 0 && before.has(arg.node));
    if (moved || isLeaf(view) || (rebuilt && !args.some((arg) => news.has(arg))))
      return news.add(view) && view;
    const fresh = args.filter((arg) => news.has(arg));
    if (fresh.length === 0) return view;
    const rest = (arg: View): View =>
      news.has(arg) || arg.size <= LABEL_SIZE ? arg : ellipsis(arg);
    const kept = !op.assoc
      ? args.map(rest)
      : op.comm
        ? [...fresh, ...(fresh.length < args.length ? [ellipsis(view)] : [])]
        : args.flatMap((arg, i) =>
            news.has(arg) ? arg : i === 0 || news.has(args[i - 1]) ? ellipsis(arg) : [],
          );
    const shown = makeView(op, kept, count, node);
    return news.add(shown) && shown;
  });
  const frame = pruned.node?.origin?.kind === 'copy' && !pruned.op.assoc;
  return (frame ? pruned.args : [pruned])
    .flatMap((part) => (part.op.assoc && part.op.comm && news.has(part) ? part.args : part))
    .filter((part) => news.has(part));
}
