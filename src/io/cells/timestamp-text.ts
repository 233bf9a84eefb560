const MAX_TIME = 8.64e15;

/** ISO 8601 in UTC, with microseconds only where there are some. */
export function timestampText(time: number): string {
  if (!(Math.abs(time) <= MAX_TIME)) return String(time);
  const microseconds = Math.round((time - Math.floor(time)) * 1000);
  const iso = new Date(Math.floor(time) + Math.floor(microseconds / 1000)).toISOString();
  return microseconds % 1000 === 0 ? iso : `${iso.slice(0, -1)}${String(microseconds).padStart(3, '0')}Z`;
}
