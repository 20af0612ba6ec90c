import type { Statement } from '../../term/theory.js';
import { isFrozen, type Term } from '../../term/types.js';

/** The subterms at which rules may apply. */
export function sitesOf(state: Term): Term[] {
  const sites = new Set([state]);
  for (const { op, args } of sites) args.forEach((arg, i) => isFrozen(op, i) || sites.add(arg));
  return [...sites];
}

/** Those of the sites that have the symbol of a rule's left-hand side, or could be a list of it. */
export function sitesFor({ left: { op } }: Statement, sites: readonly Term[]): Term[] {
  const ofKind = sites.filter((site) => site.op.kind === op.kind);
  const elements = new Set(ofKind.flatMap((site) => (site.op === op ? site.args : [])));
  return ofKind.filter(
    (site) => site.op === op || op.role === 'variable' || (op.assoc && !elements.has(site)),
  );
}
