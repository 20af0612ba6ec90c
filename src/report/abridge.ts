import { makeView, type View } from '../slice/view.js';
import { isLeaf } from '../term/numerals.js';
import { isVariable } from '../term/types.js';
import { ELLIPSIS, ellipsisOperator } from '../why/explain/shorten.js';

export { ELLIPSIS };

/** A subterm smaller than this is easier to read again than to look up. */
export const WORTH_ELIDING = 12;

export const ellipsis = (like: View): View => ({
  op: ellipsisOperator(like.op),
  args: [],
  count: 1n,
  node: undefined,
  size: 1,
});

export const isEllipsis = ({ op }: Pick<View, 'op'>): boolean => op.name === ELLIPSIS;

export function withArguments(view: View, args: readonly View[]): View {
  const { op, count, node } = view;
  if (args.every((arg, i) => arg === view.args[i]) && args.length === view.args.length) return view;
  if (!op.assoc) return makeView(op, args, count, node);
  const vague = (arg: View): boolean =>
    isEllipsis(arg) || (isVariable(arg) && arg.op.name.startsWith('•'));
  const merged =
    op.comm && args.some(isEllipsis)
      ? [...args.filter((arg) => !vague(arg)), ellipsis(view)]
      : args.filter((arg, i) => !(isEllipsis(arg) && i > 0 && isEllipsis(args[i - 1])));
  return merged.length === 1 ? merged[0] : makeView(op, merged, count, node);
}

/** `view` with `…` for all that comes after its first `limit` symbols. */
export function truncated(view: View, limit: number): View {
  let left = limit;
  const stack = [{ view, args: [] as View[] }];
  for (;;) {
    const { view: part, args } = stack[stack.length - 1];
    const next = part.args[args.length];
    if (next && left > 0) {
      left--;
      stack.push({ view: next, args: [] });
      continue;
    }
    const missing = part.args.length - args.length;
    for (let i = 0; i < (part.op.assoc ? Math.min(missing, 1) : missing); i++) {
      const rest = part.args[args.length];
      args.push(rest.size < WORTH_ELIDING && !part.op.assoc ? rest : ellipsis(rest));
    }
    const done =
      missing === 0 && args.every((arg, i) => arg === part.args[i])
        ? part
        : part.op.assoc && args.length === 1
          ? args[0]
          : makeView(part.op, args, part.count, part.node);
    stack.pop();
    if (stack.length === 0) return done;
    stack[stack.length - 1].args.push(done);
  }
}

/** With less room than this, in characters, a subterm is not worth starting on. */
const LEAST_SHARE = 16;

/**
 * `view` in about `room` characters. Small arguments stay whole and large ones share what is left, so
 * the top of a term survives where `truncated` keeps its front. Recurses at most `room` levels deep.
 */
export function abridged(view: View, room: number): View {
  if (view.size <= room || isLeaf(view)) return view;
  if (room < LEAST_SHARE / 2) return ellipsis(view);
  const { op, count, node } = view;
  let args = view.args;
  const each = (view.size - args.reduce((sum, arg) => sum + arg.size, 0)) / args.length;
  if (op.assoc) {
    let left = room;
    const fitting = args.findIndex(
      (arg) => (left -= each + Math.min(arg.size, 2 * LEAST_SHARE)) < 0,
    );
    if (fitting >= 0) args = [...args.slice(0, Math.max(1, fitting)), ellipsis(view)];
  }
  let left = room - Math.max(1, each * args.length);
  const shares = new Map<number, number>();
  const bySize = args.map((_, i) => i).sort((a, b) => args[a].size - args[b].size);
  bySize.forEach((index, rank) => {
    const share = Math.min(args[index].size, Math.floor(left / (args.length - rank)));
    shares.set(index, share);
    left -= share;
  });
  const parts = args.map((arg, i) => {
    const share = shares.get(i) as number;
    return arg.size > share && share < LEAST_SHARE && !isLeaf(arg)
      ? ellipsis(arg)
      : abridged(arg, share);
  });
  const merged = parts.filter(
    (part, i) => !(op.assoc && i > 0 && isEllipsis(part) && isEllipsis(parts[i - 1])),
  );
  return op.assoc && merged.length === 1 ? merged[0] : makeView(op, merged, count, node);
}
