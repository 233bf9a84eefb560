// Follows the numbers that a function copies from its rows, so that a time is still written as a time. This decides
// only how numbers are written. A list stands for its items throughout, so `rows`, `rows[0]` and `[row]` are alike.

import type { AnyNode, CallExpression, Function as FunctionNode, ObjectExpression } from 'acorn';
import type { NumberType, TypeName } from '../../data/column-types.js';
import { NUMBER_TYPES } from '../../data/column-types.js';
import { isDecimal } from '../../data/decimals.js';
import type { Schema } from '../../data/schema.js';
import { commonNumberType, isOpen, numberTypeOf } from '../../data/schema.js';
import type { CopiedTypes } from '../../operators/contract/function-summary.js';
import { exits, isWritten, keyName, methodOf } from './syntax.js';
import type { Assignment } from './variables.js';
import { Variables } from './variables.js';

/** An object whose `others` are either absent or not known. */
interface Fields {
  readonly named: ReadonlyMap<string, Guess>;
  readonly others: 'none' | 'unknown';
}

/** `none` is for whatever is no number, such as null, and so goes with anything. A `whole` literal goes with a decimal. */
type Guess = NumberType | Fields | 'none' | 'whole' | 'unknown';

/** Methods of a list that give some of its items. */
const PICKING = /^(at|filter|find|findLast|flat|pop|reverse|shift|slice|sort|toReversed|toSorted|values)$/;
/** Methods that hand each item to a function, as its first argument. */
const VISITING = /^(every|filter|find|findIndex|findLast|flatMap|forEach|map|some|sort|toSorted)$/;

function fieldIn(guess: Guess, name: string | undefined): Guess {
  if (typeof guess === 'string' || name === undefined) return guess === 'none' ? guess : 'unknown';
  return guess.named.get(name) ?? 'unknown';
}

function either(a: Guess, b: Guess): Guess {
  if (a === 'none' || b === 'none' || a === b) return a === 'none' ? b : a;
  if (a === 'whole' || b === 'whole') return [a, b].find(isDecimal) ?? 'unknown';
  if (a === 'unknown' || b === 'unknown') return 'unknown';
  if (typeof a === 'string' || typeof b === 'string')
    return (typeof a === 'string' && typeof b === 'string' && commonNumberType(a, b)) || 'unknown';
  const names = [...new Set([...a.named.keys(), ...b.named.keys()])];
  return {
    named: new Map(names.map((name) => [name, either(a.named.get(name) ?? a.others, b.named.get(name) ?? b.others)])),
    others: a.others === 'none' ? b.others : 'unknown',
  };
}

function rowGuess(schema: Schema): Fields {
  const named = new Map<string, Guess>(schema[0]?.fields);
  for (const column of schema) named.set(column.name, numberTypeOf(column) ?? (column.type ? 'none' : 'unknown'));
  return { named, others: isOpen(schema) ? 'unknown' : 'none' };
}

class Follower {
  private readonly variables: Variables;
  /** The fields that are assigned to anywhere. */
  private readonly changed = new Set<string>();
  private readonly visiting = new Set<Assignment>();
  /** A function can be built to take exponential time to follow. */
  private stepsLeft = 10_000;

  constructor(
    private readonly fn: FunctionNode,
    private readonly parameters: readonly Guess[],
  ) {
    this.variables = new Variables(fn);
  }

  follow(): CopiedTypes {
    if (!this.findChanges()) return undefined;
    const result = this.resultOf(this.fn);
    if (typeof result === 'string')
      return NUMBER_TYPES.includes(result as TypeName) ? (result as NumberType) : undefined;
    const isCopy = ([name, guess]: [string, Guess]): boolean =>
      NUMBER_TYPES.includes(guess as TypeName) && !this.changed.has(name);
    return new Map([...result.named].filter(isCopy) as [string, NumberType][]);
  }

  /** Returns false if any field of a row may be changed. */
  private findChanges(): boolean {
    const isRow = (node: AnyNode): boolean => ((this.guess(node) as Fields).named?.size ?? 0) > 0;
    for (const [node, ancestors] of this.variables.ancestors) {
      if (node.type === 'MemberExpression' && isWritten(ancestors.filter(({ type }) => type !== 'Property'))) {
        const name = keyName(node.property, node.computed);
        if (name === undefined && isRow(node.object)) return false;
        if (name !== undefined) this.changed.add(name);
      } else if (node.type === 'CallExpression' && mayChangeArguments(node, ancestors) && node.arguments.some(isRow)) {
        return false;
      }
    }
    return true;
  }

  private resultOf(fn: FunctionNode): Guess {
    if (fn.body.type !== 'BlockStatement') return this.guess(fn.body);
    return this.anyOf(exits(fn, fn.generator ? 'YieldExpression' : 'ReturnStatement').map(({ argument }) => argument));
  }

  private anyOf(nodes: readonly (AnyNode | null | undefined)[]): Guess {
    return nodes.reduce<Guess>((guess, node) => (node ? either(guess, this.guess(node)) : guess), 'none');
  }

  private guess(node: AnyNode): Guess {
    if (this.stepsLeft-- <= 0) return 'unknown';
    switch (node.type) {
      case 'Identifier':
        return (
          this.variables
            .assignmentsTo(node)
            ?.reduce<Guess>((guess, each) => either(guess, this.assigned(each)), 'none') ??
          (node.name === 'undefined' ? 'none' : 'unknown')
        );
      case 'Literal':
        if (typeof node.value !== 'number') return 'none';
        return Number.isSafeInteger(node.value) ? 'whole' : 'unknown';
      case 'TemplateLiteral':
        return 'none';
      case 'NewExpression':
        return node.callee.type === 'Identifier' && node.callee.name === 'Date' ? 'none' : 'unknown';
      case 'ChainExpression':
        return this.guess(node.expression);
      case 'SpreadElement':
        return this.guess(node.argument);
      case 'ArrayExpression':
        return this.anyOf(node.elements);
      case 'ConditionalExpression':
        return this.anyOf([node.consequent, node.alternate]);
      case 'LogicalExpression':
        return this.anyOf(node.operator === '&&' ? [node.right] : [node.left, node.right]);
      case 'MemberExpression': {
        const [object, name] = [this.guess(node.object), keyName(node.property, node.computed)];
        const isIndex = name === undefined || (/^\d+$/.test(name) && !(object as Fields).named?.has(name));
        return isIndex ? object : this.changed.has(name) ? 'unknown' : fieldIn(object, name);
      }
      case 'ObjectExpression':
        return this.literal(node);
      case 'CallExpression':
        return this.call(node);
      default:
        return 'unknown';
    }
  }

  private assigned(assignment: Assignment): Guess {
    const { from, path } = assignment;
    // A variable that is given its own value gains nothing by that.
    if (this.visiting.has(assignment)) return 'none';
    if (!from || path.some((name) => this.changed.has(name as string))) return 'unknown';
    this.visiting.add(assignment);
    const whole = from.type === 'parameter' ? this.parameter(from.fn, from.index) : this.guess(from);
    this.visiting.delete(assignment);
    return path.reduce(fieldIn, whole);
  }

  private parameter(fn: FunctionNode, index: number): Guess {
    if (fn === this.fn) return this.parameters[index] ?? 'unknown';
    const call = this.variables.ancestors.get(fn as AnyNode)?.at(-2);
    if (call?.type !== 'CallExpression' || call.callee.type !== 'MemberExpression' || call.arguments[0] !== fn)
      return 'unknown';
    const items = isPickingReduce(call) ? 2 : Number(VISITING.test(methodOf(call)));
    return index < items ? this.guess(call.callee.object) : 'unknown';
  }

  private literal({ properties }: ObjectExpression): Fields {
    const named = new Map<string, Guess>();
    let others: Fields['others'] = 'none';
    for (const part of properties) {
      const name = part.type === 'Property' ? keyName(part.key, part.computed) : undefined;
      const guess = this.guess(part.type === 'Property' ? part.value : part);
      if (name !== undefined) named.set(name, guess);
      if (name !== undefined || (part.type === 'SpreadElement' && guess === 'none')) continue;
      const spread = part.type === 'SpreadElement' && typeof guess === 'object' ? guess : undefined;
      if (spread?.others !== 'none') {
        named.clear();
        others = 'unknown';
      }
      // A spread of one of several objects may leave an earlier field as it was.
      const isCertain = part.type === 'SpreadElement' && part.argument.type === 'Identifier';
      for (const [field, value] of spread?.named ?? [])
        named.set(field, isCertain ? value : either(named.get(field) ?? 'none', value));
    }
    return { named, others };
  }

  private call(call: CallExpression): Guess {
    if (call.callee.type !== 'MemberExpression') return 'unknown';
    const [method, [first]] = [methodOf(call), call.arguments];
    if (PICKING.test(method)) return this.guess(call.callee.object);
    if (method === 'concat') return this.anyOf([call.callee.object, ...call.arguments]);
    if (!first || !('params' in first)) return 'unknown';
    if (isPickingReduce(call)) return either(this.guess(call.callee.object), this.resultOf(first));
    return method === 'map' || method === 'flatMap' ? this.resultOf(first) : 'unknown';
  }
}

/** With no first value, `reduce` starts from an item, as it does to pick the best. */
function isPickingReduce(call: CallExpression): boolean {
  return methodOf(call) === 'reduce' && call.arguments.length === 1;
}

/** A call whose result is dropped is made for what it changes. */
function mayChangeArguments(call: CallExpression, ancestors: readonly AnyNode[]): boolean {
  const method = methodOf(call);
  return (
    method === 'assign' ||
    (ancestors.at(-2)?.type === 'ExpressionStatement' && !/^(push|unshift|log|error|warn)$/.test(method))
  );
}

export function copiedTypes(fn: FunctionNode, parameters: readonly Schema[]): CopiedTypes {
  return new Follower(fn, parameters.map(rowGuess)).follow();
}
