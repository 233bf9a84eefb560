import { COMMA, utf8, writeLines } from './byte-writer.js';
import type { Dataset, GenerateOptions } from './dataset.js';
import { Random, weighted } from './random.js';
import { inventHash } from './words.js';

const ADD = 0;
const REMOVE = 1;
const UPDATE = 2;
const TRACE_MICROSECONDS = 29 * 86_400e6;
const MAX_MACHINES = 12_500;
const CPU_CAPACITIES = weighted([
  ['0.25', 2],
  ['0.5', 91],
  ['1', 7],
]);
const MEMORY_CAPACITIES = ['0.1247', '0.2496', '0.2496', '0.4991', '0.4991', '0.4991', '0.7487', '1'];

interface Machine {
  id: number;
  /** The platform, CPU and memory cells. */
  described: Uint8Array;
  /** The same cells, with the capacities left empty. */
  undescribed: Uint8Array;
}

export const machineEvents: Dataset = {
  description: 'Machines added, removed and updated over 29 days, as in the 2011 Google cluster trace',
  defaultRows: 38_000,
  generate,
};

function generate({ rows, seed }: GenerateOptions): Iterable<Uint8Array> {
  const random = new Random(seed);
  const platforms = new Map([...new Set(CPU_CAPACITIES)].map((cpu) => [cpu, inventHash(random)]));
  const initialMachines = Math.min(MAX_MACHINES, Math.ceil(rows / 3));
  const up: Machine[] = [];
  const down: Machine[] = [];
  let lastId = 0;

  function install(): Machine {
    const cpu = random.pick(CPU_CAPACITIES);
    lastId += random.between(1, 500_000);
    return {
      id: lastId,
      described: utf8(`${platforms.get(cpu)},${cpu},${random.pick(MEMORY_CAPACITIES)}`),
      undescribed: utf8(`${platforms.get(cpu)},,`),
    };
  }

  function takeAny(machines: Machine[]): Machine {
    const index = random.below(machines.length);
    const machine = machines[index];
    machines[index] = machines[machines.length - 1];
    machines.pop();
    return machine;
  }

  function nextType(): number {
    if (up.length === 0) return ADD;
    if (random.chance(0.29)) return UPDATE;
    // Adds grow likelier as machines go down, which holds the share that is down near 0.5%.
    return random.chance(down.length / (down.length + initialMachines / 200)) ? ADD : REMOVE;
  }

  function apply(type: number): Machine {
    if (type === UPDATE) return random.pick(up);
    const machine = type === REMOVE ? takeAny(up) : down.length > 0 ? takeAny(down) : install();
    (type === REMOVE ? down : up).push(machine);
    return machine;
  }

  const noCapacityChance = Math.min(0.2, Math.max(0.004, 40 / rows));
  return writeLines(rows, (out, row) => {
    const isInitial = row < initialMachines;
    const progress = isInitial ? 0 : (row - initialMachines + random.fraction()) / (rows - initialMachines);
    const type = isInitial ? ADD : nextType();
    const machine = apply(type);
    const lacksCapacity = !isInitial && type === ADD && random.chance(noCapacityChance);
    out.integer(Math.floor(progress * TRACE_MICROSECONDS)).byte(COMMA);
    out.integer(machine.id).byte(COMMA).integer(type).byte(COMMA);
    out.bytes(lacksCapacity ? machine.undescribed : machine.described);
  });
}
