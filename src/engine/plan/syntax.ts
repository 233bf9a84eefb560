// Small questions about a function's syntax tree.
import { type AnyNode, type Function as FunctionNode, parseExpressionAt } from 'acorn';
import { recursive } from 'acorn-walk';

export function parseFunction(fn: unknown): FunctionNode | undefined {
  const source = Function.prototype.toString.call(fn);
  // A method's source parses only inside an object.
  for (const text of [`(${source})`, `({${source}})`]) {
    try {
      const node = parseExpressionAt(text, 0, { ecmaVersion: 'latest', allowImportExportEverywhere: true });
      const [method] = node.type === 'ObjectExpression' ? node.properties : [];
      return (method?.type === 'Property' ? method.value : node) as FunctionNode;
    } catch {}
  }
  return undefined;
}

export function keyName(key: AnyNode, computed: boolean): string | undefined {
  if (key.type === 'Literal' && ['string', 'number'].includes(typeof key.value)) return String(key.value);
  return !computed && key.type === 'Identifier' ? key.name : undefined;
}

/** Whether the expression at `index` among its ancestors is assigned to or deleted. */
export function isWritten(ancestors: AnyNode[], index = ancestors.length - 1): boolean {
  const [parent, node] = [ancestors[index - 1], ancestors[index]];
  switch (parent.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForOfStatement':
    case 'ForInStatement':
      return parent.left === node;
    case 'UnaryExpression':
      return parent.operator === 'delete';
    case 'ChainExpression':
      return isWritten(ancestors, index - 1);
    default:
      return ['UpdateExpression', 'ArrayPattern', 'ObjectPattern', 'RestElement'].includes(parent.type);
  }
}

/** The operands of the function's own returns or yields, leaving out those of functions within it. */
export function exits(
  fn: FunctionNode,
  type: 'ReturnStatement' | 'YieldExpression',
): (AnyNode & { argument?: AnyNode | null })[] {
  const found: AnyNode[] = [];
  const visit = (
    node: AnyNode & { argument?: AnyNode },
    state: unknown,
    walk: (node: AnyNode, state: unknown) => void,
  ): void => {
    found.push(node);
    if (node.argument) walk(node.argument, state);
  };
  recursive(fn.body, undefined, { Function() {}, [type]: visit });
  return found as never;
}

/** The name of the method that a call calls, or else nothing. */
export function methodOf(call: AnyNode): string {
  const callee = call.type === 'CallExpression' ? call.callee : undefined;
  return (callee?.type === 'MemberExpression' && keyName(callee.property, callee.computed)) || '';
}
