import { makeView, type View } from '../../slice/view.js';
import { isLeaf } from '../../term/numerals.js';
import { NO_ATTRIBUTES } from '../../term/signature.js';
import { isOpen, NOTATION, tokensBeside } from '../../term/syntax.js';
import type { Operator } from '../../term/types.js';
import { abridged, ellipsis, isEllipsis } from '../abridge.js';

/** A term with the picture's own signs in it is still a `View`, so every printer can draw it. */
function sign(syntax: string, args: readonly View[], assoc = false): View {
  const op: Operator = {
    ...args[0].op,
    ...NO_ATTRIBUTES,
    name: syntax,
    role: 'symbol',
    hook: NOTATION,
    syntax: syntax.split(' '),
    domain: args.slice(0, 2).map((arg) => arg.op.kind),
    assoc,
    zero: false,
    identity: undefined,
  };
  return makeView(op, args, 1n, undefined);
}

export const becomes = (before: View, after: View): View => sign('_ → _', [before, after]);
export const added = (view: View): View => sign('+ _', [view]);
export const removed = (view: View): View => sign('- _', [view]);
export const enclosed = (view: View): View => sign('( _ )', [view]);

/** Several things side by side, where their list's own operator would be in the way. */
export const row = (views: readonly View[]): View =>
  views.length === 1 ? views[0] : sign('_ _', views, true);

/** A term of more than `most` characters by its symbol and its first arguments: `request(alice, …)`. */
export function abbreviated(view: View, most: number): View {
  const { op, args, count, node } = view;
  if (view.size <= most || op.assoc || isLeaf(view)) return view;
  if (op.syntax.length > 0) return abridged(view, most);
  let room = most / 2;
  const parts = args.map((arg) => ((room -= arg.size) >= 0 ? arg : ellipsis(arg)));
  const cut = parts.findIndex(isEllipsis) + 1;
  return makeView(op, cut > 0 ? parts.slice(0, cut) : parts, count, node);
}

/** A record with one `…` for neighbouring ones, wherever no keyword of its syntax stands between them. */
export function withoutRuns(op: Operator, args: readonly View[], node: View['node']): View {
  const holes = op.syntax.flatMap((token, at) => (token === '_' ? at : []));
  const between = (i: number): readonly string[] => op.syntax.slice(holes[i - 1] + 1, holes[i]);
  const stays = (_: unknown, i: number): boolean =>
    i === 0 ||
    !isEllipsis(args[i - 1]) ||
    !isEllipsis(args[i]) ||
    between(i).some((token) => !/^[,;|]$/.test(token));
  const syntax = op.syntax.filter((_, at) => {
    const i = holes.findIndex((hole) => hole >= at);
    return i < 0 || stays(_, i);
  });
  const shorter = {
    ...op,
    syntax,
    domain: op.domain.filter(stays),
    gather: op.gather.filter(stays),
  };
  return makeView(shorter, args.filter(stays), 1n, node);
}

export const isSign = ({ op }: Pick<View, 'op'>): boolean => op.hook === NOTATION;

/** The old and the new value that a sign stands between or before. */
export function sidesOf({ op, args }: View): { before?: View; after?: View } {
  const [first, second] = isSign({ op }) ? args : [];
  if (op.name === '_ → _') return { before: first, after: second };
  return op.name === '- _' ? { before: first } : op.name === '+ _' ? { after: first } : {};
}

/** A difference as an argument of `op`, in parentheses if its neighbours could be taken for part of it. */
export function asArgument(op: Operator, index: number, view: View): View {
  if (!isSign(view) || op.syntax.length === 0) return view;
  const beside = tokensBeside(op, index);
  const blurs = (side: View): boolean =>
    isOpen(side) && beside.some((token) => side.op.syntax.includes(token));
  const leads = index === 0 && op.syntax[0] === '_';
  return leads || beside.includes('_') || view.args.some(blurs) ? enclosed(view) : view;
}
