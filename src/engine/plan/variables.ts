// Finds what is ever put in each variable of a function, without regard to the order in which that happens.
import type { AnyNode, Function as FunctionNode } from 'acorn';
import { keyName, methodOf } from './syntax.js';

/** Where a value comes from: an expression, or a parameter of a function. `path` leads into it, as a pattern does. */
export interface Assignment {
  readonly from:
    | AnyNode
    | { readonly type: 'parameter'; readonly fn: FunctionNode; readonly index: number }
    | undefined;
  readonly path: readonly (string | undefined)[];
}

class Scope {
  readonly variables = new Map<string, Assignment[]>();

  constructor(
    readonly outer?: Scope,
    readonly isFunction = false,
  ) {}

  find(name: string): Assignment[] | undefined {
    return this.variables.get(name) ?? this.outer?.find(name);
  }

  ofFunction(): Scope {
    return this.isFunction || !this.outer ? this : this.outer.ofFunction();
  }
}

/** Each name in a pattern, with the path to it. Lists add nothing to a path, and a rest has the whole. */
function* namesIn(pattern: AnyNode | null, whole: Assignment): Generator<[string, Assignment]> {
  if (pattern?.type === 'Identifier') yield [pattern.name, whole];
  else if (pattern?.type === 'RestElement') yield* namesIn(pattern.argument, whole);
  else if (pattern?.type === 'ArrayPattern') for (const element of pattern.elements) yield* namesIn(element, whole);
  else if (pattern?.type === 'AssignmentPattern') {
    yield* namesIn(pattern.left, whole);
    yield* namesIn(pattern.left, { from: pattern.right, path: [] });
  } else if (pattern?.type === 'ObjectPattern') {
    for (const part of pattern.properties) {
      if (part.type === 'RestElement') yield* namesIn(part, whole);
      else yield* namesIn(part.value, { ...whole, path: [...whole.path, keyName(part.key, part.computed)] });
    }
  }
}

const UNKNOWN: Assignment = { from: undefined, path: [] };
const SCOPES = /Function|^(Block|For|ForIn|ForOf|Switch)Statement$|^CatchClause$/;

export class Variables {
  /** Every node of the function, with those around it, the innermost last. */
  readonly ancestors = new Map<AnyNode, AnyNode[]>();
  private readonly scopes = new Map<AnyNode, Scope>();

  constructor(fn: FunctionNode) {
    this.visit(fn as AnyNode, [], new Scope());
    for (const node of this.scopes.keys()) this.noteAssignment(node);
  }

  /** Undefined for a name from outside the function. */
  assignmentsTo(identifier: AnyNode & { name: string }): readonly Assignment[] | undefined {
    return this.scopes.get(identifier)?.find(identifier.name);
  }

  private visit(node: AnyNode, around: AnyNode[], outer: Scope): void {
    const scope = SCOPES.test(node.type) ? new Scope(outer, 'params' in node) : outer;
    const ancestors = [...around, node];
    this.scopes.set(node, scope);
    this.ancestors.set(node, ancestors);
    if (node.type === 'VariableDeclarator') {
      const [loop, declaration] = around.slice(-2) as (AnyNode & { kind?: string })[];
      const isLoopVariable = 'left' in loop && loop.left === declaration;
      const from = isLoopVariable ? (loop.type === 'ForOfStatement' ? loop.right : undefined) : node.init;
      this.declare(
        declaration.kind === 'var' ? scope.ofFunction() : scope,
        node.id,
        from === null ? undefined : { from, path: [] },
      );
    } else if (node.type === 'CatchClause') {
      this.declare(scope, node.param ?? null, UNKNOWN);
    } else if ('params' in node) {
      for (const [index, pattern] of node.params.entries())
        this.declare(scope, pattern, { from: { type: 'parameter', fn: node, index }, path: [] });
    }
    if (/^(Function|Class)/.test(node.type) && 'id' in node)
      this.declare(node.type.endsWith('Declaration') ? outer : scope, node.id ?? null, UNKNOWN);
    for (const child of Object.values(node).flat())
      if (typeof child?.type === 'string') this.visit(child, ancestors, scope);
  }

  private declare({ variables }: Scope, pattern: AnyNode | null, value: Assignment | undefined): void {
    for (const [name, assignment] of namesIn(pattern, value ?? UNKNOWN))
      variables.set(name, [...(variables.get(name) ?? []), ...(value ? [assignment] : [])]);
  }

  private noteAssignment(node: AnyNode): void {
    const assign = (pattern: AnyNode, from?: AnyNode): void => {
      for (const [name, assignment] of namesIn(pattern, { from, path: [] }))
        this.scopes.get(node)?.find(name)?.push(assignment);
    };
    if (node.type === 'AssignmentExpression')
      assign(node.left, ['=', '??=', '||='].includes(node.operator) ? node.right : undefined);
    else if (node.type === 'UpdateExpression') assign(node.argument);
    else if (node.type === 'ForOfStatement') assign(node.left, node.right);
    else if (node.type === 'ForInStatement') assign(node.left);
    else if (
      node.type === 'CallExpression' &&
      node.callee.type === 'MemberExpression' &&
      /^(push|unshift)$/.test(methodOf(node))
    )
      for (const item of node.arguments) assign(node.callee.object, item);
  }
}
