import type { PassSetup } from '../../operators/contract/task.js';

/** Keeps the graph of the latest pass. Another pass may have other params and headers, so it gets its own. */
export class PassGraph<Built> {
  private kept: { readonly pass: number; readonly graph: Built } | undefined;

  of(setup: PassSetup, build: (setup: PassSetup) => Built): Built {
    if (this.kept?.pass !== setup.pass) this.kept = { pass: setup.pass, graph: build(setup) };
    return this.kept.graph;
  }
}
