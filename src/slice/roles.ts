import { emit } from '../term/print.js';
import { isVariable, type Operator } from '../term/types.js';
import type { Role } from './marks.js';
import type { Slice } from './slice.js';
import { isAnonymous, type View } from './view.js';

/** For each role, the stretches of a printed state that have it: where each starts, and where it ends. */
export type RoleSpans = Readonly<Record<Role, readonly (readonly [number, number])[]>>;

/** Prints a sliced state, and says which of its text is there in which role. */
export function printWithRoles(
  slice: Slice,
  state: View,
  variable: (hole: Operator) => string,
): { term: string; roles: RoleSpans } {
  const roles: Record<Role, [number, number][]> = { origin: [], cause: [], precaution: [] };
  const open: (Role | undefined)[] = [];
  let term = '';
  let last: Role | undefined;
  const text = (piece: string): void => {
    const role = open.at(-1);
    const start = term.length;
    term += piece;
    if (piece === ' ') return;
    if (role && role === last) roles[role][roles[role].length - 1][1] = term.length;
    else if (role) roles[role].push([start, term.length]);
    last = role;
  };
  emit(
    state,
    {
      text,
      space: () => text(' '),
      enter(tree) {
        const { node } = tree as View;
        const own = node && !isAnonymous(tree.op) ? slice.roleOf(node) : undefined;
        open.push(own ?? (isVariable(tree) ? undefined : open.at(-1)));
      },
      leave: () => void open.pop(),
    },
    { variable },
  );
  return { term, roles };
}
