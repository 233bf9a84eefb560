export const KiB = 1024;
export const MiB = 1024 * KiB;
export const GiB = 1024 * MiB;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const SIZE_UNITS = new Map(
  Object.entries({ '': 1, b: 1, k: KiB, m: MiB, g: GiB, kib: KiB, mib: MiB, gib: GiB, kb: 1e3, mb: 1e6, gb: 1e9 }),
);
const TIME_UNITS = new Map(Object.entries({ ms: 1, s: SECOND, m: MINUTE, h: HOUR, d: DAY, w: 7 * DAY }));

function parseQuantity(text: string, units: Map<string, number>): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(text.trim());
  const unit = match && units.get(match[2]);
  return match && unit ? Number(match[1]) * unit : undefined;
}

/** `16MiB`, `1.5GB` or `4096`, in bytes. */
export function parseSize(text: string): number | undefined {
  const bytes = parseQuantity(text.toLowerCase(), SIZE_UNITS);
  return bytes === undefined ? undefined : Math.floor(bytes);
}

/** `500ms`, `30s`, `15m`, `6h`, `3d` or `2w`, in milliseconds. */
export function parseDuration(text: string): number | undefined {
  return parseQuantity(text, TIME_UNITS);
}

export function formatSize(bytes: number): string {
  const [unit, name] = bytes >= GiB ? [GiB, 'GiB'] : bytes >= MiB ? [MiB, 'MiB'] : [KiB, 'KiB'];
  return bytes < KiB ? `${Math.round(bytes)} B` : `${Number((bytes / unit).toFixed(1))} ${name}`;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < SECOND) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < MINUTE) return `${(milliseconds / SECOND).toFixed(milliseconds < 10 * SECOND ? 2 : 1)} s`;
  return `${Math.floor(milliseconds / MINUTE)} min ${Math.floor((milliseconds % MINUTE) / SECOND)} s`;
}
