import { makeView, type View } from '../../slice/view.js';
import { isLeaf } from '../../term/numerals.js';
import { isOpen, needsParentheses } from '../../term/syntax.js';
import type { Operator, Term } from '../../term/types.js';
import type { Graph } from '../../trace/graph.js';
import { finalOf, type Node } from '../../trace/node.js';
import { ellipsis } from '../abridge.js';
import { attributesAt, isField, isName, listOperator, nameOf } from './components.js';
import {
  editsInto,
  elementsAt,
  FRAME_ARGUMENTS,
  hunksOf,
  type Hunk,
  matchedBy,
  multisetEdits,
  type Edit,
} from './edits.js';
import {
  abbreviated,
  added,
  asArgument,
  becomes,
  enclosed,
  removed,
  row,
  withoutRuns,
} from './notation.js';
import { isHole, type RealValues } from './real-values.js';

/** One thing that a step did: `mode : idle → wait`, `+ req(a)`, `credit(0 → 25)`. */
export interface Change {
  /** `read` is for a component that the rule needed and left as it was. */
  readonly kind: Edit['kind'];
  /** The object whose attribute it is. */
  readonly object: string | undefined;
  readonly view: View;
}

/** How many levels of a component a change is followed into, and how many stand around a deep one. */
const [MOST_DEPTH, CONTEXT] = [8, 3];
/** In characters: a list that is shown before and after, and an unchanged part that is not elided. */
const [SHORT_LIST, NEIGHBOUR] = [16, 24];
/** In characters: the largest element that is shown whole when it goes, and when it only moves. */
const [GOING, MOVING] = [48, 24];
const KINDS = ['update', 'read', 'remove', 'add'];
/** In characters: a change that is shown beside one that matters, though it does not. */
const TINY_CHANGE = 4;
const MOST_MARKS = 8;
/** How many of a record's first arguments may name it. */
const KEYS = 2;

/** What the step into a state of a run of rules changed, as far as the slice cares. */
export function changesInto(values: RealValues, state: number): Change[] {
  const edits = editsInto(values.derivation, state);
  const changes = new Changes(values, state, true).of(edits);
  return values.originsOnly || changes.some(({ kind }) => kind !== 'read')
    ? changes
    : new Changes(values, state, false).of(edits);
}

class Changes {
  private readonly graph: Graph;
  private readonly matched: ReadonlySet<Node>;
  private readonly moved: ReadonlySet<Term>;

  constructor(
    private readonly values: RealValues,
    private readonly state: number,
    /** False if even what the slice does not need is wanted. */
    private readonly sliced: boolean,
  ) {
    this.graph = values.derivation.graph;
    this.matched = matchedBy(values.derivation, state);
    this.moved = new Set([...this.matched].map((element) => this.graph.termOf(element)));
  }

  of(edits: readonly Edit[]): Change[] {
    const isFrame = (edit: Edit): number => Number(edit.kind === 'update' && !!edit.apart?.length);
    const changes = edits
      .toSorted((a, b) => isFrame(a) - isFrame(b))
      .flatMap((edit) => {
        const ofObject =
          edit.kind === 'update' || edit.kind === 'read' ? this.object(edit) : undefined;
        const view = ofObject ? undefined : this.component(edit, MOST_DEPTH);
        return ofObject ?? (view ? [{ kind: edit.kind, object: undefined, view }] : []);
      });
    const actor = changes.find(({ object }) => object !== undefined)?.object;
    const rank = ({ object, kind }: Change): number =>
      object === undefined ? KINDS.indexOf(kind) : object === actor ? -1 : KINDS.length;
    return changes.sort((a, b) => rank(a) - rank(b));
  }

  private before(edge: Node): View {
    return this.values.brief(edge, this.values.derivation.timeOf(this.state - 1));
  }

  private after(edge: Node): View {
    return this.values.brief(edge, this.values.derivation.timeOf(this.state));
  }

  /** An element that goes was shown when it came, and so was one that only moves. */
  private going(element: Node): View {
    return abbreviated(this.named(element, this.before(element)), GOING);
  }

  private coming(element: Node): View {
    const view = this.named(element, this.after(element));
    return this.moved.has(this.graph.termOf(element)) ? abbreviated(view, MOVING) : view;
  }

  /** An element of which the slice needs only that it is there still has a symbol to be called by. */
  private named(element: Node, view: View): View {
    return isHole(view) ? abbreviated(this.values.real(element), MOVING) : view;
  }

  private mattered(edge: Node): boolean {
    return !this.sliced || this.values.matters(edge, this.state - 1);
  }

  private matters(edge: Node): boolean {
    return !this.sliced || this.values.matters(edge, this.state);
  }

  /** An object's changes, attribute by attribute. Nothing if the edit is of something else. */
  private object(edit: Edit): Change[] | undefined {
    const { graph } = this;
    const { edge } = edit;
    const into = edit.kind === 'update' ? edit.into : edge;
    const [before, after] = [graph.termOf(edge), graph.termOf(into)];
    const index = attributesAt(before);
    if (index === undefined || before.op !== after.op) return undefined;
    if (before.args.some((arg, i) => i !== index && arg !== after.args[i])) return undefined;
    const [old, next] = [edge, into].map((object) => finalOf(object).args[index]);
    const list = listOperator(graph.theory.signature, before.args[index], after.args[index]);
    const edits: Edit[] = list
      ? multisetEdits(graph, list, old, next, this.matched)
      : [
          before === after
            ? { kind: 'read', edge: old }
            : { kind: 'update', edge: old, into: next },
        ];
    const object = nameOf(before);
    return edits.flatMap((each) => {
      const idle = each.kind === 'read' && (edit.kind !== 'read' || !this.saysSomething(each.edge));
      const view = idle ? undefined : this.component(each, MOST_DEPTH);
      return view ? { kind: each.kind, object, view } : [];
    });
  }

  private saysSomething(element: Node): boolean {
    const { op, args } = finalOf(element);
    return this.mattered(isField(op) ? args[0] : element);
  }

  private component(edit: Edit, depth: number): View | undefined {
    const { edge } = edit;
    if (edit.kind === 'update') return this.difference(edge, edit.into, depth, edit.apart);
    if (edit.kind === 'add') return this.matters(edge) ? added(this.coming(edge)) : undefined;
    if (!this.saysSomething(edge)) return undefined;
    return edit.kind === 'remove' ? removed(this.going(edge)) : this.before(edge);
  }

  /** One value as it became another, with the signs as deep inside as the two have the same shape. */
  private difference(
    edge: Node,
    into: Node,
    depth: number,
    apart: readonly number[] = [],
  ): View | undefined {
    const { graph } = this;
    const [before, after] = [graph.termOf(edge), graph.termOf(into)];
    if (before === after) return undefined;
    const list = depth > 0 && listOperator(graph.theory.signature, before, after);
    if (list) return this.list(list, edge, into, depth - 1);
    if (depth === 0 || !isAlike(before, after)) return this.replacement(edge, into);
    const way = apart.length > 0 ? [] : wayDown(graph, edge, into);
    if (way.length > MOST_DEPTH / 2) {
      const inner = this.difference(...way[way.length - CONTEXT], depth - 1);
      return inner && row([ellipsis(inner), inner, ellipsis(inner)]);
    }
    const [old, next] = [finalOf(edge), finalOf(into)];
    const inside = old.args.map((arg, i) =>
      apart.includes(i) ? undefined : this.difference(arg, next.args[i], depth - 1),
    );
    if (!inside.some(Boolean)) return undefined;
    // Of a record, the first arguments say whose it is, and the others are in the way.
    const record =
      inside.length > FRAME_ARGUMENTS + 1 ||
      (inside.length > FRAME_ARGUMENTS && !isName(before.args[0]));
    const isKey = (i: number): boolean => i < KEYS && before.args.slice(0, i + 1).every(isName);
    const args = inside.map((view, i) => {
      if (view) return asArgument(old.op, i, view);
      const neighbour = this.neighbour(old.args[i], next.args[i]);
      return record && !isKey(i) ? ellipsis(neighbour) : asArgument(old.op, i, neighbour);
    });
    return record ? withoutRuns(old.op, args, next) : makeView(old.op, args, 1n, next);
  }

  private neighbour(edge: Node, into: Node): View {
    const view = this.after(into);
    const same = this.graph.termOf(edge) === this.graph.termOf(into);
    if (!same && this.values.sizeOf(edge) + view.size <= TINY_CHANGE)
      return becomes(this.before(edge), view);
    return same && view.size <= (view.op.assoc ? SHORT_LIST / 2 : NEIGHBOUR)
      ? view
      : ellipsis(view);
  }

  private replacement(edge: Node, into: Node): View | undefined {
    if (!this.mattered(edge) && !this.matters(into)) return undefined;
    return becomes(abbreviated(this.before(edge), GOING), this.after(into));
  }

  private list(op: Operator, edge: Node, into: Node, depth: number): View | undefined {
    const { graph, values } = this;
    const [before, after] = [edge, into].map((list) => elementsAt(graph, op, list));
    const short = Math.max(values.sizeOf(edge), values.sizeOf(into)) <= SHORT_LIST;
    if (short || (before.length === 0 && op.comm)) return this.replacement(edge, into);
    if (!op.comm) return this.sequence(op, before, after, depth);
    const edits = multisetEdits(graph, op, edge, into, this.matched);
    // A short field that the rule matched tends to say whose record this is. Of a multiset that
    // is thrown away whole, only what the rule took out of it is news.
    const telling = ({ kind, edge: field }: Edit): boolean =>
      kind === 'remove'
        ? !this.sliced || this.matched.has(finalOf(field)) || after.length > 0
        : kind !== 'read' || (isField(finalOf(field).op) && values.sizeOf(field) <= SHORT_LIST);
    const marks = edits.filter(telling).flatMap((edit) => {
      const view = this.component(edit, depth);
      return view ? { view, changed: edit.kind !== 'read' } : [];
    });
    if (!marks.some(({ changed }) => changed)) return undefined;
    return marked(marks.map(({ view }) => view));
  }

  /** What stays of an ordered list is `…`: its two ends, and the longest run between them. */
  private sequence(
    op: Operator,
    before: readonly Node[],
    after: readonly Node[],
    depth: number,
  ): View | undefined {
    const hunks = hunksOf(this.graph, before, after);
    const matter = ({ gone, come }: Hunk): boolean =>
      gone.some((item) => this.mattered(item)) || come.some((item) => this.matters(item));
    if (!hunks.some((hunk) => hunk && matter(hunk))) return undefined;
    const views = hunks.map((hunk) => hunk && this.hunk(op, hunk, depth, hunks.length > 1));
    const dots = ellipsis(views.find(Boolean) as View);
    return row(views.map((view) => view ?? dots));
  }

  private hunk(op: Operator, { gone, come }: Hunk, depth: number, enclose: boolean): View {
    const run = (items: readonly Node[], viewOf: (item: Node) => View): View => {
      const views = items.slice(0, MOST_MARKS).map(viewOf);
      if (items.length > views.length) views.push(ellipsis(views[0]));
      if (views.length > 1) return makeView(op, views, 1n, undefined);
      const [view] = views;
      return isOpen(view) && needsParentheses(op, 0, view.op) ? enclosed(view) : view;
    };
    if (come.length === 0) return removed(run(gone, (item) => this.going(item)));
    if (gone.length === 0) return added(run(come, (item) => this.coming(item)));
    const single = gone.length + come.length === 2 && this.difference(gone[0], come[0], depth);
    const view =
      single ||
      becomes(
        run(gone, (item) => this.going(item)),
        run(come, (item) => this.coming(item)),
      );
    return enclose && isOpen(view) ? enclosed(view) : view;
  }
}

function marked(views: readonly View[]): View {
  const shown = views.slice(0, MOST_MARKS);
  const bare = (view: View): boolean => shown.length > 1 && view.op.syntax[0] === '_';
  const parts = shown.map((view) => (bare(view) || isField(view.op) ? enclosed(view) : view));
  return row(views.length > shown.length ? [...parts, ellipsis(views[0])] : parts);
}

/** Whether two terms are best told apart argument by argument. A list of conses that shifted is not. */
function isAlike(before: Term, after: Term): boolean {
  const { op, args } = before;
  if (op !== after.op || isLeaf(before) || isLeaf(after) || op.iter || op.comm || op.assoc)
    return false;
  if (args.includes(after) || after.args.includes(before)) return false;
  const changed = args.filter((arg, i) => arg !== after.args[i]);
  return changed.length === 1 || !changed.some((arg) => arg.op === op);
}

/** The pairs of subterms on the way down to a change, for as long as there is only one way. */
function wayDown(graph: Graph, edge: Node, into: Node): [Node, Node][] {
  const way: [Node, Node][] = [[edge, into]];
  for (const [above, below] of way) {
    const [before, after] = [graph.termOf(above), graph.termOf(below)];
    if (!isAlike(before, after)) break;
    const [index, other] = before.args.flatMap((arg, i) => (arg === after.args[i] ? [] : i));
    if (other === undefined) way.push([finalOf(above).args[index], finalOf(below).args[index]]);
  }
  return way;
}
