// Whether calling a function once says what every call with the same row gives, and fewer calls would go unnoticed.
import type { AnyNode } from 'acorn';
import { full } from 'acorn-walk';
import { methodOf, parseFunction } from './syntax.js';

const PURE_FUNCTIONS = /^(Number|String|BigInt|Boolean|parseInt|parseFloat|basename|dirname|extname)\d*$/;
/** Those of text, lists, sets, maps, patterns, `Math`, `Date`, `node:path` and a calendar. */
const PURE_METHODS = new Set(
  `at includes indexOf lastIndexOf startsWith endsWith slice substring split trim padStart toLowerCase toUpperCase
   toString match test some every has get abs floor ceil round trunc min max UTC parse getTime getUTCFullYear
   getUTCMonth getUTCDate getUTCDay toISOString basename dirname extname year month day hour weekday format`.split(
    /\s+/,
  ),
);
const EFFECTS = /^(Assignment|Update|TaggedTemplate|Import|Await|Yield|This)Expression$|^For(In|Of)Statement$/;

function isHarmless(node: AnyNode): boolean {
  if (node.type === 'NewExpression')
    return node.callee.type === 'Identifier' && /^(Date|Set)$/.test(node.callee.name) && node.arguments.length > 0;
  if (node.type === 'UnaryExpression') return node.operator !== 'delete';
  if (node.type !== 'CallExpression') return !EFFECTS.test(node.type);
  if (node.callee.type === 'Identifier') return PURE_FUNCTIONS.test(node.callee.name);
  const method = methodOf(node);
  // A callback from elsewhere could do anything.
  if (method === 'some' || method === 'every') return node.arguments[0]?.type === 'ArrowFunctionExpression';
  return PURE_METHODS.has(method);
}

/** False wherever the source leaves doubt, as when it calls a helper. */
export function looksPure(fn: unknown): boolean {
  const source = parseFunction(fn);
  // That of a bound or built-in function does not parse.
  let pure = source !== undefined;
  if (source) {
    full(source, (node) => {
      pure &&= isHarmless(node);
    });
  }
  return pure;
}
