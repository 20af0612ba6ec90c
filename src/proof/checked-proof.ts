import { SliceError } from '../errors.js';
import type { Specification } from '../maude/specification.js';
import type { Derivation } from '../trace/derivation.js';

export async function checkedProofTerm(spec: Specification, derivation: Derivation): Promise<string> {
  throw new SliceError('unsupported', `no proof term for ${spec.session.module} ${derivation.lastState} yet`);
}
