import { COMMA, utf8, writeLines } from './byte-writer.js';
import type { Dataset, GenerateOptions } from './dataset.js';
import { Random, weighted } from './random.js';
import { inventHash } from './words.js';

const SUBMIT = 0;
const SCHEDULE = 1;
/** Evict, fail, finish and kill. */
const ENDINGS = [2, 3, 4, 4, 4, 4, 4, 4, 5, 5];
const PRIORITIES = weighted([
  [0, 13],
  [1, 4],
  [2, 19],
  [8, 1],
  [9, 11],
  [11, 2],
]);
const ACTIVE_JOBS = 8;
const MACHINES = 12_500;
const TRACE_START = 600e6;
const MISSING_INFO = 2;

/** A job submits all its tasks, then schedules them all, and may then end them all. */
interface Job {
  id: number;
  tasks: number;
  events: number;
  written: number;
  /** The cells from the user to the last, which all of a job's events share. */
  described: Uint8Array;
  /** The same cells, with the resource requests left empty. */
  undescribed: Uint8Array;
}

export const taskEvents: Dataset = {
  description: 'Tasks submitted, scheduled and ended, as in the 2011 Google cluster trace',
  defaultRows: 450_000,
  generate,
};

function generate({ rows, seed }: GenerateOptions): Iterable<Uint8Array> {
  const random = new Random(seed);
  const users = Array.from({ length: 200 }, () => inventHash(random));
  const machineIds = Array.from({ length: MACHINES }, () => random.between(1, 6e9));
  const maxTasks = Math.min(1250, Math.ceil(rows / 10));
  let lastJobId = random.between(6e9, 7e9);
  let time = TRACE_START;

  function startJob(): Job {
    const tasks = random.chance(0.85) ? 1 : 1 + Math.floor(random.skewed() * maxTasks);
    const owner = `${users[Math.floor(random.skewed() * users.length)]},${random.below(4)},${random.pick(PRIORITIES)}`;
    const requests = [1e4, 1e4, 1e7].map((scale) => random.between(10, 2000) / scale);
    lastJobId += random.between(1, 5000);
    return {
      id: lastJobId,
      tasks,
      events: tasks * (random.chance(0.3) ? 3 : 2),
      written: 0,
      described: utf8(`${owner},${requests.join(',')},${random.chance(0.4) ? 1 : 0}`),
      undescribed: utf8(`${owner},,,,`),
    };
  }

  const jobs = Array.from({ length: ACTIVE_JOBS }, startJob);
  return writeLines(rows, (out) => {
    const slot = random.below(ACTIVE_JOBS);
    const job = jobs[slot];
    const task = job.written % job.tasks;
    const phase = Math.floor(job.written / job.tasks);
    const type = phase > SCHEDULE ? random.pick(ENDINGS) : phase;
    const isIncomplete = random.chance(0.002);
    time += 1 + Math.floor(random.skewed() * 60_000);

    out.integer(time).byte(COMMA);
    if (isIncomplete) out.integer(MISSING_INFO);
    out.byte(COMMA).integer(job.id).byte(COMMA).integer(task).byte(COMMA);
    if (type !== SUBMIT) out.integer(machineIds[(job.id + task) % MACHINES]);
    out.byte(COMMA).integer(type).byte(COMMA);
    out.bytes(isIncomplete ? job.undescribed : job.described);
    if (++job.written === job.events) jobs[slot] = startJob();
  });
}
