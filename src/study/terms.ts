// Turns a --term such as 'age^2' into a function of a row. mathjs parses it, but never evaluates it.

import type { MathNode } from 'mathjs';
import { InputError } from '../errors.js';
import { cbrt, cos, exp, log, log10, log1p, log2, pow, sin, tanh } from '../math/portable.js';
import { pasteable } from '../shell.js';
import type { Table } from '../table/table.js';
import { quote } from '../text.js';
import { differentiate, type MathJs } from './derivatives.js';

type Operation = (...operands: number[]) => number;
/** Computes one row from the values of the columns that a term names. */
export type Formula = (inputs: readonly Float64Array[], row: number) => number;

const MAX_LENGTH = 300;

const { abs, sqrt, floor, ceil, round, sign, min, max } = Math;
/** Every JavaScript engine gives the same bits for these. */
const EXACT = { abs, sqrt, floor, ceil, round, sign };
/** Engines differ in the last bit of these, so bfm has its own. */
const PORTABLE = { cbrt, exp, log, log2, log10, log1p, sin, cos, tanh };

/**
 * All that a term may do, keyed by name and number of operands. A term may come from someone
 * else's saved result, so it must not be able to run anything more.
 */
const OPERATIONS = new Map<string, Operation>([
  ['+ 1', (a) => a],
  ['- 1', (a) => -a],
  ['+ 2', (a, b) => a + b],
  ['- 2', (a, b) => a - b],
  ['* 2', (a, b) => a * b],
  ['/ 2', (a, b) => a / b],
  ['^ 2', pow],
  ['min 2', min],
  ['max 2', max],
  ...Object.entries({ ...EXACT, ...PORTABLE }).map(([name, run]) => [`${name} 1`, run] as const),
]);
const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['e', Math.E],
]);

export interface CompiledTerm {
  readonly formula: Formula;
  /** The table's columns that are the formula's inputs, each one once. */
  readonly columns: readonly number[];
  /** The derivative by the input at this place. Nothing, if the term has none. */
  readonly derivativeBy: (place: number) => Formula | undefined;
  /** How a message names the term. */
  readonly usedBy: string;
}

/** A term as mathjs parsed it, with the place among its inputs of each column that it names. */
interface ParsedTerm {
  readonly math: MathJs;
  readonly tree: MathNode;
  readonly places: ReadonlyMap<string, number>;
  readonly usedBy: string;
}

export async function compileTerm(table: Table, term: string): Promise<CompiledTerm> {
  const math = await import('mathjs/number');
  const usedBy = pasteable('--term', term);
  const tree = parse(math, term);
  const columns: number[] = [];
  const places = new Map<string, number>();
  const formula = toFormula(math, tree, usedBy, (name) => {
    if (CONSTANTS.has(name) && table.find(name) === undefined) return undefined;
    const column = table.require(name, usedBy);
    if (!columns.includes(column)) columns.push(column);
    places.set(name, columns.indexOf(column));
    return places.get(name);
  });
  return { formula, columns, derivativeBy: derivativesOf({ math, tree, places, usedBy }), usedBy };
}

/** A study keeps this function, so it is made where it cannot hold on to the table. */
function derivativesOf({ math, tree, places, usedBy }: ParsedTerm): CompiledTerm['derivativeBy'] {
  return (place) => {
    const spellings = [...places.keys()].filter((name) => places.get(name) === place);
    const derivative = differentiate(math, tree, spellings);
    return derivative && toFormula(math, derivative, usedBy, (name) => places.get(name));
  };
}

/**
 * Turns an expression into plain closures, so mathjs itself never evaluates anything. `placeOf` gives
 * a name's place among the inputs, or nothing for a constant such as pi.
 */
function toFormula(
  math: MathJs,
  tree: MathNode,
  usedBy: string,
  placeOf: (name: string) => number | undefined,
): Formula {
  const apply = (name: string, node: MathNode & { args: MathNode[] }): Formula => {
    const operation = OPERATIONS.get(`${name} ${node.args.length}`);
    if (!operation) throw notAllowed(usedBy, node);
    return operationFormula(operation, node.args.map(compile));
  };
  const compile = (node: MathNode): Formula => {
    if (math.isParenthesisNode(node)) return compile(node.content);
    if (math.isSymbolNode(node)) return symbolFormula(node.name, placeOf(node.name));
    if (math.isOperatorNode(node)) return apply(node.op, node);
    if (math.isFunctionNode(node) && math.isSymbolNode(node.fn)) return apply(node.fn.name, node);
    const value: unknown = math.isConstantNode(node) && node.value;
    if (typeof value !== 'number') throw notAllowed(usedBy, node);
    return constantFormula(value);
  };
  return compile(tree);
}

function constantFormula(value: number): Formula {
  return () => value;
}

function symbolFormula(name: string, place: number | undefined): Formula {
  if (place === undefined) return constantFormula(CONSTANTS.get(name) ?? NaN);
  return (inputs, row) => inputs[place][row];
}

function operationFormula(operation: Operation, operands: readonly Formula[]): Formula {
  const [first, second] = operands;
  if (operands.length === 1) return (inputs, row) => operation(first(inputs, row));
  return (inputs, row) => operation(first(inputs, row), second(inputs, row));
}

function parse(math: MathJs, term: string): MathNode {
  try {
    if (term.length > MAX_LENGTH) throw new Error(`it is over ${MAX_LENGTH} characters long`);
    return math.parse(term);
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw new InputError(
      `cannot read ${pasteable('--term', term)}: ${cause}. Write it like 'age^2'.`,
    );
  }
}

function notAllowed(usedBy: string, node: MathNode): InputError {
  const functions = Object.keys({ min, max, ...EXACT, ...PORTABLE }).join(', ');
  return new InputError(
    `${usedBy}: ${quote(node.toString())} is not allowed. A term may use columns, numbers, ` +
      `+ - * / ^ and ${functions}.`,
  );
}
