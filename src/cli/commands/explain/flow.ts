// Puts a plan's stages and exchanges into words.
import type { Graph, NodeOf, Operation } from '../../../operators/contract/graph.js';
import {
  allSteps,
  type Exchange,
  exchangesReadBy,
  isLoop,
  type Plan,
  type Stage,
  type Step,
  stagesOf,
  targetsOf,
} from '../../../operators/contract/plan.js';
import { counted } from '../../../support/wording.js';
import type { ExplainedExchange, ExplainedStep, Flow } from './explanation.js';

/** The engine's own columns start with a NUL. */
function isVisible(name: string): boolean {
  return !name.startsWith('\0');
}

function names(columns: readonly string[]): string {
  return columns.map((name) => name.replace('\0', '')).join(', ');
}

function stageList(ids: readonly number[]): string {
  return `stage${ids.length > 1 ? 's' : ''} ${ids.join(', ')}`;
}

class Wording {
  private readonly stages: Stage[];

  constructor(
    private readonly plan: Plan,
    private readonly graph: Graph,
  ) {
    this.stages = stagesOf(plan);
  }

  flow(): Flow {
    const loops = this.plan.parts.filter(isLoop);
    return {
      stages: this.stages.map((stage) => ({
        id: stage.id,
        name: stage.name,
        input: stage.source.op === 'scan' ? stage.source.input : undefined,
        source: this.source(stage),
        loop: loops.findIndex(({ stages }) => stages.includes(stage)) + 1 || undefined,
        steps: this.steps(stage.steps),
      })),
      exchanges: [...this.shuffles(), ...this.broadcasts()].filter(({ from, to }) => from.length * to.length > 0),
      outputs: this.plan.outputs.map(({ name, schema, ordered, exchange }) => ({
        name,
        columns: schema.map((column) => column.name).filter(isVisible),
        open: !schema.every((column) => isVisible(column.name)),
        ordered,
        from: this.writersOf(exchange),
      })),
    };
  }

  private shuffles(): ExplainedExchange[] {
    const parts = this.stages.flatMap(({ source, steps }) => [source, ...allSteps(steps)]);
    const tables = new Set(parts.flatMap((part) => ('build' in part ? part.build : [])));
    return [...new Set(this.stages.flatMap(exchangesReadBy))].map((exchange) => {
      const kind = exchange.layout === 'hashed' ? 'shuffle' : exchange.layout === 'plain' ? 'store' : 'sort';
      return {
        kind: tables.has(exchange) ? 'join table' : kind,
        from: this.writersOf(exchange),
        to: this.idsOf((stage) => exchangesReadBy(stage).includes(exchange)),
      };
    });
  }

  private broadcasts(): ExplainedExchange[] {
    const readersOf = (id: number | undefined): number[] => this.idsOf((stage) => stage.broadcasts.includes(id ?? -1));
    return [
      ...[...this.plan.broadcasts].map(
        ([id, rows]) => ({ kind: 'broadcast', from: this.writersOf(rows), to: readersOf(id) }) as const,
      ),
      ...this.plan.parts.filter(isLoop).map(({ node, results, finalState }) => {
        const to = [...readersOf(this.node<'round'>(node).loop.state?.id), ...readersOf(finalState)];
        return { kind: 'loop state', from: this.writersOf(results), to } as const;
      }),
    ];
  }

  private source({ source }: Stage): string {
    if (source.op === 'scan') return `read ${source.input}`;
    if (source.op === 'single') return 'start from a broadcast';
    const from = `from ${stageList(this.writersOf(source.exchange))}`;
    if (source.op === 'merge') return `merge the groups ${from}`;
    if (source.op === 'sorted')
      return `merge the sorted rows ${from}${this.node<'sort'>(source.node).mapGroup ? ', and mapGroups' : ''}`;
    if (source.op === 'join') return `join the rows ${from} bucket by bucket, if the table is large`;
    return source.op === 'round' ? `take a round's rows ${from}` : `take the rows ${from}`;
  }

  /** An input's own choice of its columns is no step that the job declared. */
  private steps(steps: readonly Step[]): ExplainedStep[] {
    return steps.flatMap((step) => {
      const next = 'next' in step ? this.steps(step.next) : [];
      if (step.op === 'project' && this.node(step.node).label === 'input') return next;
      return [{ op: step.op, text: this.step(step), next }];
    });
  }

  private step(step: Step): string {
    switch (step.op) {
      case 'filter':
      case 'map':
      case 'flatMap': {
        const reads = step.reads.filter(isVisible);
        return `${this.node(step.node).label}${reads.length > 0 ? `, reading ${names(reads)}` : ''}`;
      }
      case 'split':
        return `split ${names([this.node<'split'>(step.node).column])}`;
      case 'dropNulls':
        return `dropNulls ${names(this.node<'dropNulls'>(step.node).columns)}`;
      case 'derive':
        return `derive ${names(this.node<'derive'>(step.node).columns.map(([name]) => name))}`;
      case 'project':
        return `${this.node(step.node).label} ${names(step.to)}`.trim();
      case 'window':
        return `assign windows by ${names([this.node<'window'>(step.node).time])}`;
      case 'probe': {
        const { how, keys } = this.node<'join'>(step.node);
        const table = stageList(this.writersOf(step.build));
        return `${how} join on ${names(keys)} with the table from ${table}; if that is large, shuffle ${this.sent(step.shuffle.exchange)}`;
      }
      case 'combine': {
        const reducers = this.node<'aggregate'>(step.node).reducers.map(
          ([name, each]) => `${name} = ${each.name}(${names(each.columns)})`,
        );
        const groups = step.keys.length > 0 ? `by ${names(step.keys)}` : 'all rows';
        return `combine ${groups}${reducers.length > 0 ? `: ${reducers.join(', ')}` : ''}; shuffle ${this.sent(step.target.exchange)}`;
      }
      case 'hash':
        return `shuffle by ${names(step.keys)} ${this.sent(step.target.exchange)}`;
      case 'sort':
        return `${this.sorting(step.node)}; send ${this.sent(step.target.exchange)}`;
      case 'store':
        return `send ${step.limit === undefined ? '' : `the first ${counted(step.limit, 'row')} `}${this.sent(step.target.exchange)}`;
      case 'render':
        return `send ${this.sent(step.target.exchange)}`;
    }
  }

  private sorting(id: number): string {
    const node = this.node<'sort' | 'round'>(id);
    if (node.op === 'round') return `sort by ${node.loop.by}`;
    const order = [...node.group, ...node.order.map(({ name, descending }) => `${descending ? '-' : ''}${name}`)];
    const kept =
      node.limit === undefined ? '' : `, keeping ${node.limit}${node.group.length > 0 ? ' for each key' : ''}`;
    return `sort${order.length > 0 ? ` by ${names(order)}` : ''}${kept}`;
  }

  private sent(exchange: Exchange): string {
    const output = this.plan.outputs.find((each) => each.exchange === exchange);
    if (output) return `to the output ${output.name}`;
    const readers = this.idsOf((stage) => exchangesReadBy(stage).includes(exchange));
    if (readers.length > 0) return `to ${stageList(readers)}`;
    return [...this.plan.broadcasts.values()].includes(exchange) ? 'to a broadcast' : "to the loop's update";
  }

  private writersOf(exchange: Exchange): number[] {
    return this.idsOf((stage) => targetsOf(stage).some((target) => target.exchange === exchange));
  }

  private idsOf(isWanted: (stage: Stage) => boolean): number[] {
    return this.stages.filter(isWanted).map(({ id }) => id);
  }

  private node<Op extends Operation['op']>(id: number): NodeOf<Op> {
    return this.graph.nodes[id] as NodeOf<Op>;
  }
}

export function flowOf(plan: Plan, graph: Graph): Flow {
  return new Wording(plan, graph).flow();
}
