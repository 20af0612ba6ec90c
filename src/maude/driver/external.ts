import { excerptOf, SliceError } from '../../errors.js';
import { print } from '../../term/print.js';
import type { Operator, Term } from '../../term/types.js';

const isPortal = ({ op }: Term): boolean => op.ranks.some(({ range }) => range.name === 'Portal');

/** Streams, files, sockets, processes, timers and meta-interpreters all start from a manager. */
export const isManager = ({ hook }: Operator): boolean => /ManagerSymbol$/.test(hook ?? '');

export const isToManager = ({ args }: Term): boolean => args.length > 0 && isManager(args[0].op);

/**
 * Refuses a run that ends with a message which `erewrite` would deliver: one to an external object,
 * in a configuration with a portal. A slice of it would only show the run stuck there.
 */
export function refuseExternalObjects(last: Term): void {
  const parts = new Set([last]);
  for (const { args } of parts) {
    const message = args.find(isToManager);
    if (message && args.some(isPortal)) {
      const object = message.args[0].op.name;
      throw new SliceError(
        'unsupported',
        `the run talks to the external object ${object}, and external objects cannot be sliced`,
        {
          excerpt: excerptOf(print(message)),
          hint: `erewrite slices up to this message; or take the portal <> out of the term, and model the replies of ${object} with rules`,
        },
      );
    }
    for (const arg of args) parts.add(arg);
  }
}
