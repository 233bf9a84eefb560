// Learns which columns a function reads of a list of rows, as that of `mapGroups` gets. It follows the list, and each
// row that comes out of it, through the few forms that cannot show the other columns. Anything else gives up.
import type { AnyNode, Function as FunctionNode } from 'acorn';
import { ancestor } from 'acorn-walk';
import { isWritten, keyName } from './syntax.js';
import { Variables } from './variables.js';

type Kind = 'list' | 'row';

/** For each method of a list: the parameters of its callback, if it has one, and what it gives. */
const METHODS = new Map<string, { takes?: (Kind | undefined)[]; gives?: Kind }>([
  ...['slice', 'reverse', 'toReversed'].map((name) => [name, { gives: 'list' }] as const),
  ...['at', 'pop', 'shift'].map((name) => [name, { gives: 'row' }] as const),
  ...['map', 'flatMap', 'forEach', 'some', 'every', 'findIndex', 'findLastIndex'].map((name) => byRow(name)),
  byRow('filter', 'list'),
  byRow('find', 'row'),
  byRow('findLast', 'row'),
  ['reduce', { takes: [undefined, 'row', undefined, 'list'] }],
  ['sort', { takes: ['row', 'row'], gives: 'list' }],
  ['toSorted', { takes: ['row', 'row'], gives: 'list' }],
]);

function byRow(name: string, gives?: Kind): [string, { takes: (Kind | undefined)[]; gives?: Kind }] {
  return [name, { takes: ['row', undefined, 'list'], gives }];
}

class ListFollower {
  readonly columns = new Set<string>();
  private readonly variables: Variables;
  /** Each place where a variable is read, as its ancestors. A name stands for every variable that has it. */
  private readonly reads = new Map<string, AnyNode[][]>();
  private readonly followed = new Set<string>();

  constructor(fn: FunctionNode) {
    this.variables = new Variables(fn);
    const note = (name: string, path: AnyNode[]): void =>
      void this.reads.set(name, [...(this.reads.get(name) ?? []), path]);
    ancestor(fn, {
      Identifier: ({ name }, _, ancestors) => note(name, [...ancestors]),
      // `a ??= b` reads `a` too.
      AssignmentExpression({ left, operator }, _, ancestors) {
        if (left.type === 'Identifier' && operator !== '=') note(left.name, [...ancestors, left]);
      },
    });
  }

  get hasHiddenReads(): boolean {
    return this.reads.has('arguments') || this.reads.has('eval');
  }

  /** Whether all that is done with a value, once it is put in `pattern`, can be followed. */
  bind(pattern: AnyNode | null | undefined, kind: Kind | undefined): boolean {
    if (pattern?.type === 'RestElement') return false;
    if (!pattern || !kind) return true;
    if (pattern.type === 'Identifier')
      return this.variables.assignmentsTo(pattern) !== undefined && this.followName(pattern.name, kind);
    if (pattern.type === 'ArrayPattern')
      return kind === 'list' && pattern.elements.every((each) => this.bind(each, 'row'));
    if (pattern.type !== 'ObjectPattern' || kind !== 'row') return false;
    return pattern.properties.every(
      (part) => part.type === 'Property' && this.addColumn(keyName(part.key, part.computed)),
    );
  }

  private followName(name: string, kind: Kind): boolean {
    if (this.followed.has(`${kind} ${name}`)) return true;
    this.followed.add(`${kind} ${name}`);
    return (this.reads.get(name) ?? []).every((path) => this.follow(path, kind));
  }

  private addColumn(name: string | undefined): boolean {
    if (name !== undefined) this.columns.add(name);
    return name !== undefined && !(name in Object.prototype);
  }

  /** The same for the value of the expression at the end of `path`. */
  private follow(path: AnyNode[], kind: Kind): boolean {
    const outer = path.slice(0, -1);
    const [parent, node] = path.slice(-2);
    switch (parent.type) {
      case 'MemberExpression':
        return parent.object === node && !isWritten(outer) && this.followMember(outer, kind);
      case 'VariableDeclarator':
        return this.bind(parent.id, kind);
      case 'AssignmentExpression':
        return (
          ['=', '??=', '||='].includes(parent.operator) && this.bind(parent.left, kind) && this.follow(outer, kind)
        );
      case 'ForOfStatement':
        return (
          kind === 'list' &&
          parent.left.type === 'VariableDeclaration' &&
          this.bind(parent.left.declarations[0].id, 'row')
        );
      case 'ConditionalExpression':
        return parent.test === node || this.follow(outer, kind);
      case 'LogicalExpression':
        // A row or a list is true, so it is never the result on the left of an &&.
        return (parent.operator === '&&' && parent.left === node) || this.follow(outer, kind);
      case 'ChainExpression':
        return this.follow(outer, kind);
      case 'UnaryExpression':
        return parent.operator === '!';
      case 'BinaryExpression':
        return parent.operator === '===' || parent.operator === '!==';
      default:
        return parent.type === 'IfStatement' || parent.type === 'ExpressionStatement';
    }
  }

  private followMember(path: AnyNode[], kind: Kind): boolean {
    const member = path[path.length - 1] as AnyNode & { type: 'MemberExpression' };
    const name = keyName(member.property, member.computed);
    const user = path.findLast((node) => node !== member && node.type !== 'ChainExpression') as AnyNode;
    const child = path[path.indexOf(user) + 1];
    const isCalled =
      (user.type === 'CallExpression' && user.callee === child) || user.type === 'TaggedTemplateExpression';
    // A method gets the row itself.
    if (kind === 'row') return !isCalled && this.addColumn(name);
    if (name === 'length') return true;
    if (member.computed && !isCalled) return this.follow(path, 'row');
    const method = METHODS.get(name ?? '');
    if (!method || !isCalled || user.type !== 'CallExpression') return false;
    const [callback] = user.arguments;
    // Without a first value, `reduce` starts from a row.
    if (name === 'reduce' && (user.arguments.length < 2 || user.arguments[1].type === 'SpreadElement')) return false;
    const { takes, gives } = method;
    if (
      takes &&
      !(callback?.type === 'ArrowFunctionExpression' && callback.params.every((each, at) => this.bind(each, takes[at])))
    )
      return false;
    return !gives || this.follow(path.slice(0, path.indexOf(user) + 1), gives);
  }
}

/** The names that a function reads of the rows in its first parameter, or undefined if it may see others. */
export function columnsReadOfList(fn: FunctionNode): string[] | undefined {
  const follower = new ListFollower(fn);
  return !follower.hasHiddenReads && follower.bind(fn.params[0], 'list') ? [...follower.columns] : undefined;
}
