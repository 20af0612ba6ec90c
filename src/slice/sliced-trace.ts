import type { Derivation } from '../trace/derivation.js';
import type { Node, Step } from '../trace/node.js';
import type { View } from './view.js';

/** What the reports need of a slice, backward or forward. */
export interface SlicedTrace {
  readonly full: Derivation;
  readonly derivation: Derivation;
  /** The kept steps, each by the number of the state that it leads to. */
  readonly kept: readonly number[];
  /** The first state that the slice speaks of. */
  readonly first: number;
  /** The last state that the slice speaks of, and its slice. */
  readonly last: number;
  readonly final: View;
  readonly marks: {
    keeps(step: Step): boolean;
    /** The nodes whose sort matters. */
    readonly sorts: { has(node: Node): boolean };
  };
  state(index: number): View;
  /** Any term of the derivation, once `time` steps have been taken. */
  at(edge: Node, time: number): View;
}
