// The derivative of a term by one of its columns. mathjs finds it, once the term has been written in
// the functions that mathjs can differentiate.

import type { MathNode } from 'mathjs';

export type MathJs = typeof import('mathjs/number');

/** These jump from one value to the next, so no slope describes them. */
const STEP_FUNCTIONS = ['floor', 'ceil', 'round', 'sign'];

/**
 * Other ways to write the functions whose derivative mathjs lacks, or cannot evaluate everywhere.
 * `A` and `B` are the operands. `a` and `b` are the same operands held still, so that they only choose
 * a side. At a corner, such as that of max(age, 40) at 40, the slope is the mean of the two sides'.
 */
const REWRITINGS = new Map([
  ['abs', 'sign(a) * A'],
  ['max', '((1 + sign(a - b)) * A + (1 - sign(a - b)) * B) / 2'],
  ['min', '((1 - sign(a - b)) * A + (1 + sign(a - b)) * B) / 2'],
  ['cbrt', 'sign(a) * (sign(a) * A) ^ (1 / 3)'],
  ['log2', 'log(A) / log(2)'],
  ['log1p', 'log(1 + A)'],
]);

/** mathjs writes the derivative of tanh with sech, which a term may not use. */
const SECH = 'sqrt(1 - tanh(A) ^ 2)';

/** Stands for the column while it is differentiated. No term can hold this name, as it has a space. */
const VARIABLE = 'the variable';

/**
 * `spellings` are the names by which the term calls the column, such as `age` and `Age`. There is no
 * derivative if the column passes through a step, as in floor(age / 10).
 */
export function differentiate(
  math: MathJs,
  term: MathNode,
  spellings: readonly string[],
): MathNode | undefined {
  const isColumn = (node: MathNode) => math.isSymbolNode(node) && spellings.includes(node.name);
  const usesColumn = (node: MathNode): boolean => {
    if (math.isParenthesisNode(node)) return usesColumn(node.content);
    if (math.isOperatorNode(node) || math.isFunctionNode(node)) return node.args.some(usesColumn);
    return isColumn(node);
  };
  const isStep = (node: MathNode) =>
    math.isFunctionNode(node) && STEP_FUNCTIONS.includes(node.fn.name) && usesColumn(node);
  if (term.filter(isStep).length > 0) return undefined;

  const rewrite = (node: MathNode): MathNode => {
    if (isColumn(node)) return new math.SymbolNode(VARIABLE);
    if (!usesColumn(node)) return node;
    if (!math.isFunctionNode(node)) return node.map(rewrite);
    const operands = node.args.map(rewrite);
    const rewriting = REWRITINGS.get(node.fn.name);
    if (rewriting === undefined) return new math.FunctionNode(node.fn, operands);
    const [a, b] = node.args;
    const [A, B] = operands;
    return substitute(math, math.parse(rewriting), { a, b, A, B });
  };
  // To simplify, mathjs would evaluate constants, and its arithmetic differs between engines.
  const derivative = math.derivative(rewrite(term), new math.SymbolNode(VARIABLE), {
    simplify: false,
  });
  const withoutSech = derivative.transform((node) =>
    math.isFunctionNode(node) && node.fn.name === 'sech'
      ? substitute(math, math.parse(SECH), { A: node.args[0] })
      : node,
  );
  return substitute(math, withoutSech, { [VARIABLE]: new math.SymbolNode(spellings[0]) });
}

function substitute(math: MathJs, tree: MathNode, values: Record<string, MathNode>): MathNode {
  return tree.transform((node) =>
    math.isSymbolNode(node) && Object.hasOwn(values, node.name) ? values[node.name] : node,
  );
}
