import { type Attribute, DRIVE_MODELS, type DriveModel, Kind, SMART_COLUMNS } from './drive-models.js';
import { Random, weighted } from './random.js';

export const DAYS = 23;
/** Marks a reading that the drive's model does not report. */
export const EMPTY = -1;

const FAILURES_PER_DRIVE_DAY = 9e-5;
/** Small fleets fail far more often than real ones, so that the failure jobs have something to find. */
const MIN_FAILURES = 40;
const MAX_VAULTS = 180;
const MODELS_BY_SHARE = weighted(DRIVE_MODELS.map((model) => [model, model.share]));

interface Vault {
  id: number;
  model: DriveModel;
  celsius: number;
  /** The chance that a drive here fails on one of the `DAYS`. */
  failureChance: number;
  /** Failures bunch up on this day. */
  badDay: number;
}

/**
 * Drives in numbered bays. `inspect` redraws a bay's drive from the bay's own random stream and leaves it in the
 * public fields, so a drive recurs day after day while nothing is stored for it.
 */
export class Fleet {
  vaultId = 0;
  model: DriveModel = DRIVE_MODELS[0];
  /** Unique in the fleet. A failed drive is replaced the next day by one with a new id. */
  driveId = 0;
  failed = false;
  readonly readings = new Float64Array(SMART_COLUMNS.length);

  private readonly daily: Random;
  private readonly lifelong: Random;
  private readonly vaults: Vault[];
  private readonly badDayChance: number;

  constructor(seed: number, bays: number) {
    this.daily = new Random(seed);
    this.lifelong = new Random(seed);
    this.vaults = buildVaults(this.daily, bays);
    this.badDayChance = bays < 20_000 ? 0.6 : 0.1;
  }

  inspect(bay: number, day: number): void {
    const { lifelong } = this;
    lifelong.restart(bay + 1);
    const vault = lifelong.pick(this.vaults);
    const failureDay = this.drawFailureDay(vault);
    const isReplacement = day > failureDay;
    this.vaultId = vault.id;
    this.model = lifelong.chance(0.94) ? vault.model : lifelong.pick(MODELS_BY_SHARE);
    this.driveId = bay * 2 + (isReplacement ? 1 : 0);
    this.failed = day === failureDay;

    const initialHours = this.model.typicalHours * (1 + lifelong.bell() * 0.08);
    const hours = isReplacement ? (day - failureDay) * 24 : initialHours + day * 24;
    const celsius = vault.celsius + lifelong.bell() * 2.5 + this.daily.bell() * 0.7;
    const { attributes } = this.model;
    for (let column = 0; column < attributes.length; column++) {
      const attribute = attributes[column];
      this.readings[column] = attribute ? Math.round(this.read(attribute, hours, celsius)) : EMPTY;
    }
  }

  private drawFailureDay(vault: Vault): number {
    if (!this.lifelong.chance(vault.failureChance)) return DAYS;
    return this.lifelong.chance(this.badDayChance) ? vault.badDay : this.lifelong.below(DAYS);
  }

  private read({ kind, low, high }: Attribute, hours: number, celsius: number): number {
    switch (kind) {
      case Kind.Level:
        return low + (high - low) * this.lifelong.fraction();
      case Kind.Count:
        return low + (high - low) * this.lifelong.skewed();
      case Kind.Fault:
        return this.lifelong.chance(0.03) ? high * this.lifelong.skewed() : 0;
      case Kind.Noise:
        return high * this.daily.fraction();
      case Kind.Usage:
        return (high * hours) / 10_000;
      case Kind.Temperature:
        return celsius;
    }
  }
}

function buildVaults(random: Random, bays: number): Vault[] {
  const count = Math.max(12, Math.min(MAX_VAULTS, Math.floor(bays / 8)));
  const idStep = Math.min(3, Math.floor(MAX_VAULTS / count));
  const risks = Array.from({ length: count }, () => {
    const stress = random.skewed();
    return 0.07 + stress * stress;
  });
  const meanRisk = risks.reduce((sum, risk) => sum + risk) / count;
  const meanChance = Math.max(FAILURES_PER_DRIVE_DAY * DAYS, MIN_FAILURES / bays);
  return risks.map((risk, index) => ({
    id: 1000 + index * idStep,
    model: random.pick(MODELS_BY_SHARE),
    celsius: 32 + random.bell() * 4,
    failureChance: (meanChance * risk) / meanRisk,
    badDay: random.below(DAYS),
  }));
}

/** The readings of `count` different drives of a large fleet. */
export function* sampleReadings(seed: number, count: number): Generator<Float64Array> {
  const fleet = new Fleet(seed, 130_000);
  for (let bay = 0; bay < count; bay++) {
    fleet.inspect(bay, bay % DAYS);
    yield fleet.readings.slice();
  }
}
