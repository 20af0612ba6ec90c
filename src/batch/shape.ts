import type { SequentTerms } from '../slice/sequent.js';
import { printStatement } from '../term/print-statement.js';
import { foldTerm } from '../term/store.js';
import { termsOf } from '../term/theory.js';
import { isVariable, sortOfVariable, type Operator, type Term } from '../term/types.js';
import { digest } from './sources.js';

/** A symbol of the sequent. A graph lists each after its arguments, and ends with the root. */
interface Vertex {
  readonly label: string;
  readonly args: readonly number[];
  readonly unordered: boolean;
  readonly hole: boolean;
}

/** Visits to vertices after which holes that still look alike are numbered as they were met. */
const MOST_WORK = 10_000_000;
const LONGEST_TEXT = 100;

/**
 * A name for a sequent that does not depend on the names of its holes, on the order of commutative
 * arguments, or on the order of its condition's fragments. It spells the whole sequent out, so two
 * that differ in anything else get different names.
 */
export function shapeOf(module: string, sequent: SequentTerms): string {
  const graph = graphOf(module, sequent);
  const numbers = numberHoles(graph);
  const texts: string[] = [];
  graph.forEach(({ label, args, unordered }, i) => {
    const parts = args.map((arg) => texts[arg]);
    const head = `${label.length}:${label}${numbers.get(i) ?? ''}`;
    const text = `${head}(${(unordered ? parts.sort() : parts).join()})`;
    texts.push(text.length > LONGEST_TEXT ? digest(text) : text);
  });
  return digest(texts[texts.length - 1]).slice(0, 16);
}

const labelOf = (op: Operator, count: bigint): string =>
  op.role === 'variable'
    ? `hole ${sortOfVariable(op).name} `
    : `${op.name} ${count} ${[...op.domain, op.kind].map(({ name }) => name).join(' ')}`;

function graphOf(module: string, { from, via, to, condition, rules }: SequentTerms): Vertex[] {
  const graph: Vertex[] = [];
  const known = new Map<Term, number>();
  const add = (label: string, args: number[], unordered = false, hole = false): number =>
    graph.push({ label, args, unordered, hole }) - 1;
  const term = (root: Term): number =>
    foldTerm<number>(root, known, (t, args) =>
      add(labelOf(t.op, t.count), args, t.op.comm, isVariable(t)),
    );
  const fragments = condition.map((fragment) =>
    add(
      fragment.kind === 'sort' ? `sort ${fragment.sort.name}` : fragment.kind,
      termsOf(fragment).map(term),
    ),
  );
  const applied = new Map([...new Set(rules)].map((r) => [r, add(r ? printStatement(r) : '', [])]));
  const steps = rules.map((rule) => applied.get(rule) as number);
  const states = [from, ...via, to].map(term);
  add(module, [add('states', states), add('rules', steps), add('if', fragments, true)]);
  return graph;
}

const { imul } = Math;

function mix(a: number, b: number): number {
  let hash = imul(a ^ (a >>> 16), 0x85ebca6b) + b + 0x9e3779b9;
  hash = imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function hashOf(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

/** The holes that occur more than once. Any other is told in full by its sort. */
function repeatedHoles(graph: readonly Vertex[]): number[] {
  const occurrences = new Uint8Array(graph.length).fill(1, -1);
  for (let i = graph.length - 1; i >= 0; i--)
    for (const arg of graph[i].args) occurrences[arg] = occurrences[arg] > 0 ? 2 : occurrences[i];
  return graph.flatMap(({ hole }, i) => (hole && occurrences[i] > 1 ? [i] : []));
}

/**
 * Numbers holes by the part that they play. Each is coloured by its surroundings until no more can
 * be told apart; then one of those that are alike is singled out, and the colouring goes on.
 */
function numberHoles(graph: readonly Vertex[]): Map<number, number> {
  const holes = repeatedHoles(graph);
  let rounds = MOST_WORK / graph.reduce((sum, { args }) => sum + 1 + args.length, 0);
  const refined = (colours: Int32Array): Int32Array => {
    for (let classes = 0; classes < holes.length && rounds-- > 0;) {
      const around = surroundings(graph, colours);
      for (const hole of holes) colours[hole] = mix(colours[hole], around[hole]);
      const before = classes;
      classes = new Set(holes.map((hole) => colours[hole])).size;
      if (classes <= before) break;
    }
    return colours;
  };
  const total = (colours: Int32Array): number => holes.reduce((sum, h) => sum + colours[h], 0);

  let colours = refined(Int32Array.from(graph, ({ label }) => hashOf(label)));
  for (;;) {
    const ordered = holes.toSorted((a, b) => colours[a] - colours[b]);
    const tie = ordered.find((hole, i) => colours[hole] === colours[ordered[i + 1]]);
    if (tie === undefined || rounds <= 0) return new Map(ordered.map((hole, i) => [hole, i]));
    // Holes may look alike and not be, so each is tried, where that can be afforded.
    const alike = ordered.filter((hole) => colours[hole] === colours[tie]);
    const tried = (alike.length ** 2 * 4 < rounds ? alike : [tie]).map((hole) =>
      refined(colours.with(hole, mix(colours[hole], 1))),
    );
    colours = tried.reduce((best, next) => (total(next) < total(best) ? next : best));
  }
}

/** For each vertex, a hash of all the places where it occurs. */
function surroundings(graph: readonly Vertex[], colours: Int32Array): Int32Array {
  const below = new Int32Array(graph.length);
  graph.forEach(({ args, unordered }, i) => {
    let sum = 0;
    args.forEach((arg, at) => (sum = (sum + mix(below[arg], unordered ? 0 : at)) | 0));
    below[i] = mix(colours[i], sum);
  });
  const around = new Int32Array(graph.length);
  for (let i = graph.length - 1; i >= 0; i--) {
    const { args, unordered } = graph[i];
    const here = mix(around[i], below[i]);
    args.forEach((arg, at) => (around[arg] += mix(here, unordered ? 0 : at)));
  }
  return around;
}
