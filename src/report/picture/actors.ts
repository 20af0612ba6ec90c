import { isLeaf } from '../../term/numerals.js';
import { print } from '../../term/print.js';
import type { Term } from '../../term/types.js';
import type { Derivation } from '../../trace/derivation.js';
import { isMessage } from '../../why/explain/history.js';
import { attributesAt, isName, nameOf } from './components.js';
import { editsInto, type Edit } from './edits.js';

/** Who took a rule step. There is always someone. */
export interface Actors {
  /** The one that the step changed comes first. */
  readonly names: readonly string[];
  /** True if the actor is no component, but a name that passes from one element to the next. */
  readonly byName: boolean;
}

/** A step that changes more than these, such as the tick of a clock, is known by the first of them. */
const MOST_ACTORS = 4;

/**
 * The objects that a step changed or read. In a soup without objects: the components with a key, or
 * else the name that is in what went and in what came, or else any component. In a tuple: its places.
 */
export function actorsOf(
  derivation: Derivation,
  state: number,
  edits: readonly Edit[] = editsInto(derivation, state),
): Actors {
  const { graph } = derivation;
  const termsOf = (...kinds: Edit['kind'][]): Term[] =>
    kinds.flatMap((kind) =>
      edits.flatMap((edit) =>
        edit.kind === kind && !isTuple(edit) ? graph.termOf(edit.edge) : [],
      ),
    );
  const isTuple = (edit: Edit): boolean =>
    edit.kind === 'update' && !!edit.apart && !isObject(graph.termOf(edit.edge));
  const [lasting, gone, come] = [termsOf('update', 'read'), termsOf('remove'), termsOf('add')];
  const own = (terms: readonly Term[]): Term[] =>
    terms.flatMap(({ op, args: [key] }) =>
      key && !isMessage(op) && !op.hook && isName(key) ? key : [],
    );
  const passed = own(gone).filter((key) => own(come).includes(key));
  const places = (edit: Edit): string[] =>
    edit.kind === 'update' && isTuple(edit)
      ? placesOf(graph.termOf(edit.edge), graph.termOf(edit.into), edit.apart ?? [])
      : [];
  const candidates = [
    [...lasting, ...gone, ...come].filter(isObject).map(nameOf),
    lasting.filter((term) => !isLeaf(term) && term.args.length > 1).map(nameOf),
    passed.map((key) => print(key)),
    lasting.map(nameOf),
    edits.flatMap(places),
    [...gone, ...come].slice(0, 1).map(nameOf),
    [graph.theory.name],
  ];
  const index = candidates.findIndex((names) => names.length > 0);
  return { names: [...new Set(candidates[index])].slice(0, MOST_ACTORS), byName: index === 2 };
}

const isObject = (term: Term): boolean => attributesAt(term) !== undefined;

/** The changed places of a tuple, each by its number and its sort. */
function placesOf(before: Term, after: Term, apart: readonly number[]): string[] {
  const { op, args } = before;
  if (op !== after.op || op.assoc || op.comm || args.length < 2) return [];
  const [{ domain }] = op.ranks;
  if (domain.some(({ kind }) => kind === op.kind)) return [];
  return domain.flatMap((sort, i) => {
    if (args[i] === after.args[i] || apart.includes(i)) return [];
    return `argument ${i + 1} (${sort.name})`;
  });
}
