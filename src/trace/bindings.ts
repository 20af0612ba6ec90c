import { variablesOf } from '../term/store.js';
import { termsOf, type Statement } from '../term/theory.js';
import type { Operator } from '../term/types.js';
import type { Node } from './node.js';

const variableLists = new WeakMap<Statement, readonly Operator[]>();

export function variablesIn(statement: Statement): readonly Operator[] {
  let variables = variableLists.get(statement);
  if (!variables) {
    variables = variablesOf(
      statement.left,
      ...statement.condition.flatMap(termsOf),
      statement.right,
    );
    variableLists.set(statement, variables);
  }
  return variables;
}

/** The edges bound to the variables of one statement. */
export class Bindings {
  readonly edges: (Node | undefined)[];

  constructor(readonly variables: readonly Operator[]) {
    this.edges = new Array<Node | undefined>(variables.length).fill(undefined);
  }

  get(variable: Operator): Node | undefined {
    return this.edges[this.variables.indexOf(variable)];
  }

  set(variable: Operator, edge: Node | undefined): void {
    this.edges[this.variables.indexOf(variable)] = edge;
  }
}
