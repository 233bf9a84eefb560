import { COMMA, utf8, writeLines } from './byte-writer.js';
import type { Dataset, GenerateOptions } from './dataset.js';
import { Random } from './random.js';

const WORK = 0;
const LOAD = 1;
const HOUR = 3600;
const START = Date.parse('2013-09-01T00:00:00+02:00') / 1000;
const END = Date.parse('2013-11-20T14:00:00+01:00') / 1000;
const CLOCKS_GO_BACK = Date.parse('2013-10-27T01:00:00Z') / 1000;
const TICKS_PER_BURST = 4;
const MAX_TICK_SECONDS = 720;
/** The most that all plugs of a frugal house draw together: under the 350 W that `peak-load-houses` looks for. */
const FRUGAL_HOUSE_WATTS = 330;

interface Plug {
  /** The plug, household and house cells. */
  address: Uint8Array;
  maxWatts: number;
  wattHours: number;
  lastSeen: number;
}

export const plugs: Dataset = {
  description: 'Smart-plug load and work readings from September to November 2013, as in DEBS 2014',
  defaultRows: 10_000_000,
  generate,
};

/**
 * Readings come in bursts of a few ticks, and at each tick the plugs report work and load. Spreading rows evenly
 * instead would leave a small file with one reading an hour, and so with no consumption to measure.
 */
function generate({ rows, seed }: GenerateOptions): Iterable<Uint8Array> {
  const random = new Random(seed);
  const allPlugs = installPlugs(random, rows);
  const bursts = Math.max(Math.min(rows, 6), Math.round(rows / (allPlugs.length * 2 * TICKS_PER_BURST)));
  const burstSeconds = (END - START) / Math.max(1, bursts - 1);
  const tickSeconds = Math.min(MAX_TICK_SECONDS, Math.floor(burstSeconds / (TICKS_PER_BURST + 2)));
  let burst = -1;
  let nextBurstRow = 0;
  let time = START;
  let position = 0;
  let property = WORK;

  function startBurst(): void {
    burst++;
    nextBurstRow = Math.round(((burst + 1) / bursts) * rows);
    const scheduled = START + Math.floor(burst * burstSeconds);
    // One burst always straddles the change of clocks, which is where local-time code goes wrong.
    const straddles = burst > 0 && burst < bursts - 1 && Math.abs(scheduled - CLOCKS_GO_BACK) <= burstSeconds / 2;
    // The jitter keeps sparse bursts from falling on the same few hours of the day.
    const jitter = burst > 0 && burstSeconds > 24 * HOUR ? random.below(12 * HOUR) : 0;
    time = Math.max(time, straddles ? CLOCKS_GO_BACK - Math.floor(1.5 * tickSeconds) : scheduled + jitter);
    position = 0;
    property = WORK;
  }

  function nextPlug(): void {
    // Skipped plugs are the gaps of a lossy network.
    do {
      position = (position + 1) % allPlugs.length;
      if (position === 0) time += tickSeconds;
    } while (random.chance(0.03));
  }

  function readWattHours(plug: Plug): number {
    plug.wattHours += (plug.maxWatts * random.fraction() * 0.4 * (time - plug.lastSeen)) / HOUR;
    plug.lastSeen = time;
    return random.chance(0.01) ? 0 : Math.floor(plug.wattHours);
  }

  function readMilliwatts(plug: Plug): number {
    return random.chance(0.55) ? 0 : Math.floor(plug.maxWatts * random.skewed() * 1000);
  }

  return writeLines(rows, (out, row) => {
    if (row === nextBurstRow) startBurst();
    const plug = allPlugs[position];
    out.integer(row + 1).byte(COMMA);
    out.integer(time).byte(COMMA);
    out.decimal(property === WORK ? readWattHours(plug) : readMilliwatts(plug), 3).byte(COMMA);
    out.integer(property).byte(COMMA).bytes(plug.address);
    if (property === LOAD) nextPlug();
    property = property === WORK ? LOAD : WORK;
  });
}

function installPlugs(random: Random, rows: number): Plug[] {
  const houses = Math.max(3, Math.min(40, Math.floor(Math.sqrt(rows) / 16)));
  const typicalPlugs = Math.max(2, houses / 2);
  const installed: Plug[] = [];
  for (let house = 0; house < houses; house++) {
    const count = Math.max(2, Math.round(typicalPlugs * (0.5 + random.fraction())));
    const households = random.between(1, Math.ceil(count / 2));
    const isFrugal = house % 3 === 2;
    for (let index = 0; index < count; index++) {
      installed.push({
        address: utf8(`${Math.floor(index / households)},${index % households},${house}`),
        maxWatts: isFrugal ? FRUGAL_HOUSE_WATTS / count : index === 0 ? 2000 : random.between(40, 600),
        wattHours: random.between(100, 70_000),
        lastSeen: START,
      });
    }
  }
  return installed;
}
