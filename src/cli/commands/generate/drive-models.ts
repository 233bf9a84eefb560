export const SMART_COLUMNS: string[] = `
  s1_read_error_rate s2_throughput_performance s3_spin_up_time s4_start_stop_count s5_reallocated_sector_count
  s7_seek_error_rate s8_seek_time_performance s9_power_on_hours s10_spin_retry_count s12_power_cycle_count
  s173_wear_leveling_count s174_unexpected_power_loss_count s183_sata_downshift_count
  s187_reported_uncorrectable_errors s188_command_timeout s189_high_fly_writes s190_airflow_temperature_cel
  s191_g_sense_error_rate s192_power_off_retract_count s193_load_unload_cycle_count s194_temperature_celsius
  s195_hardware_ecc_recovered s196_reallocated_event_count s197_current_pending_sector s198_offline_uncorrectable
  s199_udma_crc_error_count s200_multi_zone_error_rate s220_disk_shift s222_loaded_hours s223_load_retry_count
  s226_load_in_time s240_head_flying_hours s241_total_lbas_written s242_total_lbas_read`
  .trim()
  .split(/\s+/);

/** How a SMART attribute behaves over a drive's life. */
export enum Kind {
  /** Fixed for a drive, anywhere in its range. */
  Level,
  /** Fixed for a drive, and mostly near the low end. */
  Count,
  /** Zero on all but a few drives. */
  Fault,
  /** Different every day. */
  Noise,
  /** Grows with the drive's age, to about `high` at 10,000 hours. */
  Usage,
  Temperature,
}

export interface Attribute {
  kind: Kind;
  low: number;
  high: number;
}

export interface DriveModel {
  name: string;
  /** Percent of the fleet. */
  share: number;
  /** `#` stands for a letter or a digit. */
  serialPattern: string;
  typicalHours: number;
  /** One for each of `SMART_COLUMNS`; undefined where the model leaves the cell empty. */
  attributes: (Attribute | undefined)[];
}

type Attributes = Record<`s${number}`, Attribute>;

const level = (low: number, high: number): Attribute => ({ kind: Kind.Level, low, high });
const count = (low: number, high: number): Attribute => ({ kind: Kind.Count, low, high });
const fault = (high: number): Attribute => ({ kind: Kind.Fault, low: 0, high });
const usage = (high: number): Attribute => ({ kind: Kind.Usage, low: 0, high });
const zero = level(0, 0);
const hours = usage(10_000);
const errorRate: Attribute = { kind: Kind.Noise, low: 0, high: 244e6 };
const temperature: Attribute = { kind: Kind.Temperature, low: 0, high: 0 };

const common: Attributes = {
  s1: zero,
  s4: count(2, 60),
  s5: fault(6000),
  s7: zero,
  s9: hours,
  s10: zero,
  s12: count(2, 50),
  s194: temperature,
  s197: fault(200),
  s198: fault(120),
  s199: fault(900),
};
const toshiba: Attributes = {
  ...common,
  s2: zero,
  s3: level(7600, 8500),
  s8: zero,
  s191: count(0, 2500),
  s192: count(0, 50),
  s193: count(10, 900),
  s196: fault(90),
  s220: level(1e6, 285e6),
  s222: hours,
  s223: zero,
  s226: level(520, 605),
  s240: zero,
};
const hgst: Attributes = {
  ...common,
  s1: fault(3e6),
  s2: level(92, 108),
  s3: level(330, 570),
  s8: level(15, 18),
  s192: count(400, 5000),
  s193: count(400, 5000),
  s196: fault(200),
};
const seagate: Attributes = {
  ...common,
  s1: errorRate,
  s3: zero,
  s7: count(4e7, 4e9),
  s187: fault(400),
  s188: fault(1e11),
  s190: temperature,
  s192: count(0, 200),
  s193: count(900, 40_000),
  s240: hours,
  s241: usage(3e10),
  s242: usage(1e11),
};
const seagateHelium: Attributes = { ...seagate, s200: zero };
const seagateAir: Attributes = { ...seagate, s189: fault(20), s191: count(0, 600_000), s195: errorRate };
const solidState: Attributes = {
  s1: zero,
  s9: hours,
  s12: count(2, 50),
  s173: count(1, 2e12),
  s174: count(0, 40),
  s192: count(0, 40),
  s194: temperature,
  s241: usage(20_000),
  s242: usage(9000),
};

function model(name: string, share: number, serialPattern: string, typicalHours: number, by: Attributes): DriveModel {
  const attributes = SMART_COLUMNS.map((column) => by[`s${Number.parseInt(column.slice(1), 10)}`]);
  return { name, share, serialPattern, typicalHours, attributes };
}

export const DRIVE_MODELS: DriveModel[] = [
  model('TOSHIBA MG07ACA14TA', 17, '###0A###F97G', 22_000, toshiba),
  model('ST16000NM001G', 10, 'ZL######', 12_000, seagateHelium),
  model('ST12000NM0008', 9, 'ZH######', 26_000, { ...seagateHelium, s195: errorRate }),
  model('ST4000DM000', 8, 'Z3######', 64_000, { ...seagate, s183: fault(600), s189: fault(20), s191: zero }),
  model('ST8000NM0055', 7, 'ZA######', 48_000, seagateAir),
  model('WDC WUH721816ALE6L4', 7, '2C######', 5000, hgst),
  model('HGST HUH721212ALE604', 6, '5P######', 18_000, hgst),
  model('HGST HMS5C4040BLE640', 6, 'PL1331LA######', 56_000, { ...hgst, s8: level(41, 45) }),
  model('ST12000NM001G', 6, 'ZT######', 20_000, seagateHelium),
  model('HGST HUH721212ALN604', 5, '8H######', 35_000, hgst),
  model('ST14000NM001G', 5, 'ZL######', 20_000, seagateHelium),
  model('ST8000DM002', 4, 'ZA######', 57_000, seagateAir),
  model('WDC WUH721414ALE6L4', 4, 'X1######', 20_000, hgst),
  model('TOSHIBA MG08ACA16TE', 3, '###0A###FVGG', 13_000, toshiba),
  model('TOSHIBA MG08ACA16TA', 2, '###0A###FVKG', 8000, { ...toshiba, s226: level(170, 600) }),
  model('Seagate BarraCuda 120 SSD ZA250CM10003', 1, '7Q######', 19_000, solidState),
];
