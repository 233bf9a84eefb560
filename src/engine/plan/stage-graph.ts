import type { Rounds } from '../../operators/contract/graph.js';
import type { Exchange, LoopPlan, Plan, Stage } from '../../operators/contract/plan.js';
import { stagesOf } from '../../operators/contract/plan.js';

/** The stages and exchanges of a plan under construction, and which stages must run before which. */
export class StageGraph {
  private readonly stages = new Map<Stage, { readonly after: Set<Stage>; readonly loop?: Rounds }>();
  /** For each exchange, the stage that writes each lane. */
  private readonly writers = new Map<Exchange, Stage[]>();

  addStage(stage: Stage, loop: Rounds | undefined): void {
    this.stages.set(stage, { after: new Set(), loop });
  }

  addExchange(layout: Exchange['layout'], columns: string[], writers: Stage[]): Exchange {
    const exchange = { id: this.writers.size, layout, columns };
    this.writers.set(exchange, writers);
    return exchange;
  }

  writersOf(exchange: Exchange): Stage[] {
    return this.writers.get(exchange) as Stage[];
  }

  /** The loop in whose rounds a stage runs. */
  loopOf(stage: Stage): Rounds | undefined {
    return this.stages.get(stage)?.loop;
  }

  stagesIn(loop: Rounds): Stage[] {
    return [...this.stages.keys()].filter((stage) => this.loopOf(stage) === loop);
  }

  runAfter(stage: Stage, earlier: readonly Stage[]): void {
    for (const other of earlier) this.stages.get(stage)?.after.add(other);
  }

  /** These stages, and all that they wait for. */
  withEarlier(stages: readonly Stage[]): Set<Stage> {
    const found = new Set(stages);
    for (const stage of found) for (const before of this.before(stage)) found.add(before);
    return found;
  }

  /** Depth first, with each loop's stages together, after everything that they need from outside. It numbers them. */
  sequence(last: readonly Stage[], loopPlanOf: (loop: Rounds, stages: Stage[]) => LoopPlan): Plan['sequence'] {
    const sequence: Plan['sequence'] = [];
    const seen = new Set<Stage>();
    const visit = (stage: Stage, into: Plan['sequence'], within?: Rounds): void => {
      const loop = this.loopOf(stage);
      if (seen.has(stage)) return;
      if (loop && loop !== within) {
        const body = this.stagesIn(loop);
        for (const before of body.flatMap((each) => this.before(each)))
          if (this.loopOf(before) !== loop) visit(before, sequence);
        const stages: Stage[] = [];
        for (const each of body) visit(each, stages, loop);
        sequence.push(loopPlanOf(loop, stages));
        return;
      }
      seen.add(stage);
      for (const before of this.before(stage)) visit(before, into, within);
      into.push(stage);
    };
    for (const stage of last) visit(stage, sequence);
    for (const [index, stage] of stagesOf({ sequence }).entries()) stage.id = index + 1;
    return sequence;
  }

  private before(stage: Stage): Stage[] {
    return [...(this.stages.get(stage)?.after ?? [])];
  }
}
