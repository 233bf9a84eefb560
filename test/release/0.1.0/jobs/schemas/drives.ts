// Backblaze's daily drive readings, as published for the DEBS 2024 Grand Challenge.
import { type Column, count, type Dataset, float, int, param, text, timestamp } from 'millrace';

export const date = timestamp();
export const serial_number = text();
export const model = text();
export const failure = int();
export const vault_id = int();

/** A SMART reading such as `s194_temperature_celsius`, which Backblaze's own files call `smart_194_raw`. */
export function smart(name: string): Column<number | null> {
  const attribute = /^s(\d+)_/.exec(name)?.[1];
  return attribute ? float().nullable().alias(`smart_${attribute}_raw`) : float().nullable();
}

function parseWindow(size: string): string {
  if (size === 'all' || /^[1-9]\d*[dw]$/.test(size)) return size;
  throw new Error('expected days such as 3d, weeks such as 2w, or all');
}

export const windowParams = {
  windows: param.list(param.parsed(parseWindow), { default: ['1d', '3d', 'all'], help: 'one output for each' }),
  origin: param.choice(['first-day', 'epoch'], { default: 'first-day', help: 'where the first window starts' }),
};

/** Reads ids and ranges, such as `1000-1020,1113`, into a test for a vault. Empty text is all vaults. */
export function parseVaults(list: string): (vault: number) => boolean {
  if (list.trim() === '' || list === 'all') return () => true;
  const ranges = list.split(',').map((item) => {
    const [, from, to = from] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(item) ?? [];
    if (from === undefined || Number(from) > Number(to)) throw new Error('expected ids or ranges, such as 1000-1020');
    return { from: Number(from), to: Number(to) };
  });
  return (vault) => ranges.some(({ from, to }) => vault >= from && vault <= to);
}

const DAY = 24 * 60 * 60 * 1000;

/** For each vault and day, its failures on the `days` days before. Only counts above zero have a row. */
export function recentFailures(
  drives: Dataset<{ date: number; failure: number; vault_id: number }>,
  days: number,
): Dataset<{ date: number; vault_id: number; failures: number }> {
  return drives
    .filter((row) => row.failure === 1)
    .reduceByWindow({ time: 'date', size: days * DAY, slide: DAY }, ['vault_id'], { failures: count() })
    .map((row) => ({ date: row.window_start + days * DAY, vault_id: row.vault_id, failures: row.failures }));
}
