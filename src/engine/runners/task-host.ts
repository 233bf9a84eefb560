// Runs tasks away from the driver, where the job has first to be imported.
import type { Graph } from '../../operators/contract/graph.js';
import type { PassSetup, Task, TaskResult } from '../../operators/contract/task.js';
import { MillraceError } from '../../support/errors.js';
import { importModule } from '../../support/import-module.js';
import { quoted } from '../../support/wording.js';
import { findJob } from '../loader/find-job.js';
import { runTask } from '../task/run-task.js';
import { PassGraph } from './pass-graph.js';

async function buildGraph({ module, jobName, params, headers, nodeCount }: PassSetup): Promise<Graph> {
  const job = findJob(await importModule(module), jobName);
  if (!job)
    throw new MillraceError(
      'job',
      `Workers cannot find the job ${quoted(jobName)}. Export it from its file, or run it with no workers.`,
    );
  const { graph } = job.build(params, headers);
  if (graph.nodes.length === nodeCount) return graph;
  throw new MillraceError(
    'job',
    'The job declares other steps in a worker than in the driver. "stages" must depend only on its arguments.',
  );
}

const graphs = new PassGraph<Promise<Graph>>();

export async function hostTask(task: Task): Promise<TaskResult> {
  const result = await runTask(task, () => graphs.of(task.setup, buildGraph));
  if (result.failure && 'cause' in result.failure) result.failure.cause = undefined;
  return result;
}
