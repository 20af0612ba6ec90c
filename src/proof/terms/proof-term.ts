import { print } from '../../term/print.js';
import type { Theory } from '../../term/theory.js';
import type { Tree } from '../../term/types.js';
import { node, notation } from '../theories/lifting.js';
import { vocabularyOf, type RuleOperator, type Vocabulary } from '../theories/vocabulary.js';
import { Layer } from './layer.js';
import { withPremises, type RuleApplication, type RuleRun } from './run.js';

/** A longer sequence is bracketed into blocks, so that Maude does not recurse on its length. */
const BLOCK = 200;

/** The run as a term of Proof(R), with independent steps in parallel and premises nested. */
export function proofTerm(theory: Theory, run: RuleRun): string {
  const words = vocabularyOf(theory);
  const proofs = new Map<RuleRun, Tree>();
  for (const part of withPremises(run)) {
    const layers: Layer[] = [];
    for (const step of part.steps) {
      const proof = replacement(words, step, proofs);
      if (layers.at(-1)?.add(step, proof)) continue;
      const layer = new Layer(words, step.before);
      layer.add(step, proof);
      layers.push(layer);
    }
    const steps = layers.map((layer) => layer.proof());
    proofs.set(part, steps.length ? sequence(words, steps) : words.stay(part.start));
  }
  return print(proofs.get(run) as Tree, { style: 'exact' });
}

/** Proofs are taken modulo the equations, so that of a reduction is the identity on its term. */
export const identityProof = (theory: Theory, term: Tree): string =>
  print(vocabularyOf(theory).stay(term), { style: 'exact' });

/** The rule's operator, applied to the values of its variables and the proofs of its premises. */
function replacement(
  words: Vocabulary,
  step: RuleApplication,
  proofs: ReadonlyMap<RuleRun, Tree>,
): Tree {
  const rule = words.rules.get(step.statement) as RuleOperator;
  const values = rule.variables.map((variable) => step.substitution.get(variable) as Tree);
  return node(rule.op, [...values, ...step.premises.map((premise) => proofs.get(premise) as Tree)]);
}

function sequence({ then }: Vocabulary, steps: readonly Tree[]): Tree {
  const op = notation(`_${then}_`, { syntax: ['_', then, '_'], assoc: true });
  let level = steps;
  while (level.length > 1) {
    const blocks: Tree[] = [];
    for (let at = 0; at < level.length; at += BLOCK) {
      const block = level.slice(at, at + BLOCK);
      blocks.push(block.length > 1 ? node(op, block) : block[0]);
    }
    level = blocks;
  }
  return level[0];
}
