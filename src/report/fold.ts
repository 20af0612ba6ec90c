import { foldTree, type View } from '../slice/view.js';
import { isLeaf } from '../term/numerals.js';
import { isVariable } from '../term/types.js';
import { ellipsis, withArguments, WORTH_ELIDING } from './abridge.js';

type Shapes = ReadonlyMap<View, number>;

/** Numbers the subterms of the views, so that those which read alike have one number. */
function shapesOf(views: readonly View[]): Shapes {
  const [numbers, shapes] = [new Map<string, number>(), new Map<View, number>()];
  for (const root of views) {
    foldTree<View, number>(root, (view, args) => {
      const { op, count } = view;
      const key = op.name.startsWith('•')
        ? '•'
        : `${op.id} ${count} ${op.comm ? args.sort() : args}`;
      if (!numbers.has(key)) numbers.set(key, numbers.size);
      shapes.set(view, numbers.get(key) as number);
      return numbers.get(key) as number;
    });
  }
  return shapes;
}

/** For each argument of `view`, what stood in its place before. What has moved has no such thing. */
function predecessors(
  { op, args }: View,
  before: View | undefined,
  shapes: Shapes,
): (View | undefined)[] {
  if (!before) return [];
  if (!op.assoc) return before.op === op ? [...before.args] : [];
  const old = before.op === op ? before.args : [before];
  if (!op.comm) {
    const start = args.findIndex((arg, i) => shapes.get(arg) !== shapes.get(old[i]));
    return args.map(
      (_, i) => old[start < 0 || i < start ? i : Math.max(i + old.length - args.length, start)],
    );
  }
  const pairs = new Array<View | undefined>(args.length).fill(undefined);
  const free = new Set(old);
  // Equal elements first, and then those with one symbol and one key.
  for (const keyOf of [
    (view: View) => `${shapes.get(view)}`,
    (view: View) => `${view.op.id} ${shapes.get(view.args[0])}`,
  ]) {
    const groups = new Map<string, View[]>();
    for (const view of free)
      if (!groups.get(keyOf(view))?.push(view)) groups.set(keyOf(view), [view]);
    args.forEach((arg, i) => free.delete((pairs[i] ??= groups.get(keyOf(arg))?.pop()) as View));
  }
  return pairs;
}

/** `view` with `…` for what stands in the same place in `previous`, but for the parts that it `keeps`. */
export function changesFrom(
  previous: View,
  view: View,
  keeps = (_part: View): boolean => false,
): View {
  const shapes = shapesOf([previous, view]);
  const open = (
    part: View,
    before: View | undefined,
  ): { part: View; olds: (View | undefined)[]; args: View[] } => ({
    part,
    olds: predecessors(part, before, shapes),
    args: [],
  });
  const stack = [open(view, previous)];
  for (;;) {
    const { part, olds, args } = stack[stack.length - 1];
    const [next, old] = [part.args[args.length], olds[args.length]];
    if (next) {
      const same = old && shapes.get(old) === shapes.get(next) && !isVariable(next) && !keeps(next);
      // The elements of a list share one ellipsis, so even a small one is worth leaving out.
      if (same && (part.op.assoc || (next.size >= WORTH_ELIDING && !isLeaf(next))))
        args.push(ellipsis(next));
      else stack.push(open(next, old));
      continue;
    }
    stack.pop();
    if (stack.length === 0) return withArguments(part, args);
    stack[stack.length - 1].args.push(withArguments(part, args));
  }
}
