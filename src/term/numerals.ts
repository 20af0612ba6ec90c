import type { Tree } from './types.js';

const isPositive = (tree: Tree): boolean => tree.op.hook === 'SuccSymbol' && tree.args[0].op.zero;

const isNegative = (tree: Tree): boolean =>
  tree.op.hook === 'MinusSymbol' && isPositive(tree.args[0]);

/** True for the terms that Maude prints as one number: `3`, `-3`, `-3/4`. */
export function isNumeral(tree: Tree): boolean {
  if (tree.op.hook === undefined) return false;
  if (tree.op.hook !== 'DivisionSymbol') return isPositive(tree) || isNegative(tree);
  const [numerator, denominator] = tree.args;
  return (isPositive(numerator) || isNegative(numerator)) && isPositive(denominator);
}

/** The text of a term for which `isNumeral` holds. */
export function numeralText(tree: Tree): string {
  if (tree.op.hook === 'SuccSymbol') return tree.count.toString();
  if (tree.op.hook === 'MinusSymbol') return `-${numeralText(tree.args[0])}`;
  return `${numeralText(tree.args[0])}/${numeralText(tree.args[1])}`;
}

/** A constant or a literal, which positions do not reach into. */
export const isLeaf = (tree: Tree): boolean => tree.args.length === 0 || isNumeral(tree);
