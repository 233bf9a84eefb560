// Cuts a job's graph into stages. Narrow steps are fused onto the stage that has their rows; a wide step ends in
// an exchange and starts a new stage. After a union or a join, rows are in several stages at once, and the steps
// that follow are fused onto each.
import type { BuiltJob } from '../../api/define-job.js';
import type { BroadcastSource, GraphNode, Loop, NodeOf } from '../../operators/contract/graph.js';
import type {
  Exchange,
  LoopPlan,
  OutputPlan,
  Plan,
  Source,
  Stage,
  Step,
  Target,
} from '../../operators/contract/plan.js';
import { MillraceError } from '../../support/errors.js';
import { type Analysis, analyse, type Facts, neededColumns } from './analysis.js';
import { narrowStep } from './narrow-steps.js';
import { isOpen, namesOf } from './schemas.js';

export interface PlanOptions {
  readonly inputBytes: ReadonlyMap<string, number>;
  /** The text format that workers write outputs in. Without it, outputs are left as records. */
  readonly render?: 'csv' | 'jsonl';
  readonly wholeRows: boolean;
}

/** A stage under construction, with those that must run before it. */
interface Draft {
  readonly stage: Stage;
  readonly after: Set<Draft>;
  readonly loop?: Loop;
}

/** A point in a stage at which a node's rows pass, and the steps that take them there. */
interface Place {
  readonly draft: Draft;
  readonly steps: Step[];
}

class Planner {
  private readonly places = new Map<GraphNode, Place[]>();
  /** For each exchange, the stage that writes each lane. */
  private readonly writers = new Map<Exchange, Draft[]>();
  private readonly broadcasts = new Map<number, Exchange>();
  private readonly loops = new Map<Loop, Omit<LoopPlan, 'results' | 'broadcasts' | 'finalState'> & Partial<LoopPlan>>();
  private readonly drafts: Draft[] = [];

  constructor(
    private readonly analysis: Analysis,
    private readonly options: PlanOptions,
  ) {}

  plan(outputNodes: BuiltJob['outputs']): Plan {
    for (const node of this.analysis.keys()) this.places.set(node, this.place(node));
    const outputs = [...outputNodes].map(([name, node]) => this.output(name, node));
    // A broadcast that no function turns out to read is still computed, for what it counts or refuses.
    const broadcasts = [...outputNodes.values()].flatMap((node) => this.producersFor(this.factsOf(node)));
    const parts = this.order([...outputs.flatMap(({ exchange }) => this.writersOf(exchange)), ...broadcasts]);
    return { parts, broadcasts: this.broadcasts, outputs };
  }

  private place(node: GraphNode): Place[] {
    const facts = this.factsOf(node);
    const [parent] = node.parents;
    switch (node.op) {
      case 'scan':
        return [this.startStage(`read ${node.input}`, { op: 'scan', input: node.input, node: node.id }, facts)];
      case 'single':
        return [this.startStage(node.label, { op: 'single' }, facts)];
      case 'using':
        return this.placesOf(parent);
      case 'union':
        return node.parents.flatMap((each) => this.placesFor(facts, each));
      case 'aggregate':
        return [this.placeAggregate(node, facts)];
      case 'sort':
        return [this.placeSort(node, facts)];
      case 'take': {
        const exchange = this.store(this.placesOf(parent), neededColumns(facts), node.count);
        return [this.startStage(node.label, { op: 'stored', exchange, limit: node.count }, facts)];
      }
      case 'join':
        return this.placeJoin(node, facts);
      case 'round':
        return [this.placeRound(node, facts)];
      case 'select':
      case 'rename':
      case 'split':
      case 'dropNulls':
        // These call no function, so they need not wait for broadcasts.
        return this.placeNarrow(node, facts, this.placesOf(parent));
      default:
        return this.placeNarrow(node, facts, this.placesFor(facts, parent));
    }
  }

  private placeNarrow(node: GraphNode, facts: Facts, places: Place[]): Place[] {
    return places.map(({ draft, steps }) => {
      const step = narrowStep(node, facts, this.factsOf(node.parents[0]).schema);
      steps.push(step);
      return { draft, steps: step.next };
    });
  }

  private placeAggregate(node: NodeOf<'aggregate'>, facts: Facts): Place {
    const { keys = [], types = [], reads = [] } = facts;
    const aggregate = { node: node.id, keys, types };
    // States are shuffled as they are, so that windows which share a pane each get their own copy of its state.
    const [parent] = node.parents;
    const exchange = this.write(
      node.reducers.some(([, reducer]) => reducer.addRow) ? this.placesFor(facts, parent) : this.placesOf(parent),
      'hashed',
      node.takes === 'states' ? reads.flat() : [],
      (target) =>
        node.takes === 'states'
          ? { op: 'hash', target, keys, dropNullKeys: false }
          : { op: 'combine', target, reads, ...aggregate },
    );
    return this.startStage(node.label, { op: 'merge', exchange, ...aggregate }, facts);
  }

  private placeSort(node: NodeOf<'sort'>, facts: Facts): Place {
    const [parent] = node.parents;
    const gives = neededColumns(facts);
    const columns = node.mapGroup ? namesOf(this.factsOf(parent).schema) : gives.filter((name) => name !== node.rankAs);
    const exchange = this.write(this.placesOf(parent), 'sorted', columns, (target) => ({
      op: 'sort',
      target,
      node: node.id,
    }));
    return this.startStage(node.label, { op: 'sorted', exchange, node: node.id, gives }, facts);
  }

  private placeJoin(node: NodeOf<'join'>, facts: Facts): Place[] {
    const [left, right] = node.parents;
    const swap = node.how === 'inner' && this.factsOf(left).inputBytes < this.factsOf(right).inputBytes;
    const [probeSide, buildSide] = swap ? [right, left] : [left, right];
    const keys = [...node.keys];
    const neededOf = (side: GraphNode): string[] =>
      namesOf(this.factsOf(side).schema).filter((name) => facts.needed.has(name));

    const buildColumns = neededOf(buildSide).filter((name) => !keys.includes(name));
    const build = this.write(this.placesOf(buildSide), 'hashed', buildColumns, (target) => ({
      op: 'hash',
      target,
      keys,
      dropNullKeys: true,
    }));
    const join = { node: node.id, build, keeps: neededOf(probeSide) };
    const probed: Place[] = [];
    const exchange = this.write(
      this.placesFor(facts, probeSide, this.writersOf(build)),
      'hashed',
      join.keeps,
      (shuffle, draft) => {
        const next: Step[] = [];
        probed.push({ draft, steps: next });
        return { op: 'probe', shuffle, next, ...join };
      },
    );
    return [...probed, this.startStage(node.label, { op: 'join', exchange, ...join }, facts)];
  }

  private placeRound(node: NodeOf<'round'>, facts: Facts): Place {
    const places = this.placesOf(node.parents[0]);
    const { by } = node.loop;
    const rows =
      by === undefined
        ? this.store(places, neededColumns(facts))
        : this.write(places, 'rounds', [by, ...neededColumns(facts).filter((name) => name !== by)], (target) => ({
            op: 'sort',
            target,
            node: node.id,
          }));
    this.loops.set(node.loop, { node: node.id, rows, stages: [] });
    return this.startStage('loop round', { op: 'round', exchange: rows }, facts);
  }

  private output(name: string, node: GraphNode): OutputPlan {
    const { schema, ordered } = this.factsOf(node);
    const { render } = this.options;
    const places = this.placesOf(node);
    const exchange =
      render && !isOpen(schema)
        ? this.write(places, render, namesOf(schema), (target) => ({ op: 'render', target, schema, output: name }))
        : this.store(places, namesOf(schema));
    return { name, schema, exchange, lanes: places.length, ordered };
  }

  private producersFor(facts: Facts): Draft[] {
    return [...facts.broadcasts].flatMap((source) => this.producersOf(source));
  }

  /** The stages that must have run for a broadcast to have its value. */
  private producersOf(source: BroadcastSource): Draft[] {
    if (source.kind === 'state') return [];
    if (source.kind === 'rows') {
      const exchange = this.broadcasts.get(source.id) ?? this.storeAll(source.node);
      this.broadcasts.set(source.id, exchange);
      return this.writersOf(exchange);
    }
    const body = source.loop.body as GraphNode;
    const loop = this.loops.get(source.loop);
    if (!loop || this.factsOf(body).loop !== source.loop)
      throw new MillraceError('job', "A loop's step must return a dataset that comes from the rows it is given.");
    const broadcasts = [...this.factsOf(body).broadcasts].filter((each) => !this.inLoop(each)).map((each) => each.id);
    const results = loop.results ?? this.storeAll(body);
    this.loops.set(source.loop, { ...loop, results, broadcasts, finalState: source.id });
    return this.writersOf(results);
  }

  private inLoop(source: BroadcastSource): boolean {
    return source.kind === 'state' || (source.kind === 'rows' && this.factsOf(source.node).loop !== undefined);
  }

  /**
   * The places of `parent`'s rows, for a step that needs its broadcasts and the stages in `others`. Where those
   * wait for the very stage that has the rows, or a loop needs the rows in every round, they are stored first.
   */
  private placesFor(facts: Facts, parent: GraphNode, others: Draft[] = []): Place[] {
    const earlier = [...others, ...this.producersFor(facts)];
    const waitedFor = new Set(earlier);
    for (const draft of waitedFor) for (const before of draft.after) waitedFor.add(before);
    return this.placesOf(parent).map((place) => {
      let { draft, steps } = place;
      if (waitedFor.has(draft) || draft.loop !== facts.loop) {
        const exchange = this.store([place], neededColumns(this.factsOf(parent)));
        ({ draft, steps } = this.startStage('stored rows', { op: 'stored', exchange }, facts));
      }
      for (const other of earlier) draft.after.add(other);
      for (const { id } of facts.broadcasts) if (!draft.stage.broadcasts.includes(id)) draft.stage.broadcasts.push(id);
      return { draft, steps };
    });
  }

  private startStage(name: string, source: Source, facts: Facts): Place {
    const read = [...('exchange' in source ? [source.exchange] : []), ...('build' in source ? [source.build] : [])];
    const stage: Stage = { id: 0, name, source, steps: [], broadcasts: [...facts.broadcasts].map(({ id }) => id) };
    const draft = {
      stage,
      after: new Set([...read.flatMap((exchange) => this.writersOf(exchange)), ...this.producersFor(facts)]),
      loop: facts.loop,
    };
    this.drafts.push(draft);
    return { draft, steps: stage.steps };
  }

  private write(
    places: Place[],
    layout: Exchange['layout'],
    columns: string[],
    sink: (target: Target, draft: Draft) => Step,
  ): Exchange {
    const exchange = { id: this.writers.size, layout, columns };
    this.writers.set(
      exchange,
      places.map(({ draft }) => draft),
    );
    for (const [lane, { draft, steps }] of places.entries()) steps.push(sink({ exchange, lane }, draft));
    return exchange;
  }

  private store(places: Place[], columns: string[], limit?: number): Exchange {
    return this.write(places, 'plain', columns, (target) => ({ op: 'store', target, limit }));
  }

  private storeAll(node: GraphNode): Exchange {
    return this.store(this.placesOf(node), namesOf(this.factsOf(node).schema));
  }

  /** Depth first, with each loop's stages together, after everything that they need from outside. */
  private order(last: Draft[]): Plan['parts'] {
    const parts: Plan['parts'] = [];
    const seen = new Set<Draft | Loop>();
    const visit = (draft: Draft, within?: Loop): void => {
      const { loop } = draft;
      if (seen.has(draft)) return;
      if (loop && loop !== within) {
        const body = this.drafts.filter((each) => each.loop === loop);
        for (const before of body.flatMap((each) => [...each.after])) if (before.loop !== loop) visit(before);
        for (const each of body) visit(each, loop);
        parts.push(this.loops.get(loop) as LoopPlan);
        return;
      }
      seen.add(draft);
      for (const before of draft.after) visit(before, within);
      (loop ? (this.loops.get(loop) as LoopPlan).stages : parts).push(draft.stage);
    };
    for (const draft of last) visit(draft);
    let count = 0;
    for (const part of parts) for (const stage of 'stages' in part ? part.stages : [part]) stage.id = ++count;
    return parts;
  }

  private factsOf(node: GraphNode): Facts {
    return this.analysis.get(node) as Facts;
  }

  private placesOf(node: GraphNode): Place[] {
    return this.places.get(node) as Place[];
  }

  private writersOf(exchange: Exchange): Draft[] {
    return this.writers.get(exchange) as Draft[];
  }
}

export function planJob(job: BuiltJob, options: PlanOptions): Plan {
  return new Planner(analyse(job, options.inputBytes, options.wholeRows), options).plan(job.outputs);
}
