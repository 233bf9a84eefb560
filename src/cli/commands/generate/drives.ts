import { type ByteWriter, COMMA, DOT, NEWLINE, utf8, writeLines, ZERO } from './byte-writer.js';
import type { Dataset, GenerateOptions } from './dataset.js';
import { DRIVE_MODELS, SMART_COLUMNS } from './drive-models.js';
import { DAYS, EMPTY, Fleet } from './fleet.js';
import { Random } from './random.js';

const HEADER = ['date', 'serial_number', 'model', 'failure', 'vault_id', ...SMART_COLUMNS].join(',');
const HEADER_EVERY_DAYS = 8;
const DATE_CELLS = Array.from({ length: DAYS }, (_, day) =>
  utf8(`2023-04-${`${day + 1}`.padStart(2, '0')}T00:00:00.000000,`),
);
const MODEL_CELLS = new Map(DRIVE_MODELS.map((model) => [model, utf8(`,${model.name},`)]));
const SERIAL_DIGITS = utf8('0123456789ABCDEFGHJKLMNPQRSTVWXY');
const PLACEHOLDER = '#'.charCodeAt(0);

export const drives: Dataset = {
  description: 'Daily SMART readings of hard drives over 23 days, as in DEBS 2024',
  defaultRows: 3_000_000,
  generate,
};

function generate({ rows, seed }: GenerateOptions): Iterable<Uint8Array> {
  const fleet = new Fleet(seed, Math.ceil(rows / DAYS));
  const random = new Random(seed + 1);
  const serialOffset = random.below(2 ** 30);
  const unreadChance = Math.min(0.02, Math.max(0.0015, 20 / rows));
  let day = -1;
  let bay = 0;
  let nextDayRow = 0;

  function writeRow(out: ByteWriter, row: number): void {
    if (row === nextDayRow) {
      day++;
      bay = 0;
      nextDayRow = row + Math.ceil((rows - row) / (DAYS - day));
      // The real file was joined from several, each with its header.
      if (day > 0 && day % HEADER_EVERY_DAYS === 0) out.bytes(utf8(HEADER)).byte(NEWLINE);
    }
    fleet.inspect(bay++, day);
    if (random.chance(unreadChance)) fleet.readings.fill(EMPTY);

    out.bytes(DATE_CELLS[day]);
    writeSerial(out, fleet.model.serialPattern, fleet.driveId + serialOffset);
    out.bytes(MODEL_CELLS.get(fleet.model) as Uint8Array);
    out.integer(fleet.failed ? 1 : 0).byte(COMMA);
    out.integer(fleet.vaultId);
    for (let column = 0; column < SMART_COLUMNS.length; column++) {
      const reading = fleet.readings[column];
      out.byte(COMMA);
      if (reading !== EMPTY) out.integer(reading).byte(DOT).byte(ZERO);
    }
  }

  return writeLines(rows, writeRow, HEADER);
}

/** Six placeholders hold 30 bits. Multiplying by an odd number permutes those, so serials never collide. */
function writeSerial(out: ByteWriter, pattern: string, driveId: number): void {
  let bits = Math.imul(driveId, 0x2c1b3c6d);
  for (let index = 0; index < pattern.length; index++) {
    const code = pattern.charCodeAt(index);
    if (code === PLACEHOLDER) {
      out.byte(SERIAL_DIGITS[bits & 31]);
      bits >>>= 5;
    } else {
      out.byte(code);
    }
  }
}
