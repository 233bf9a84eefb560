// How an exact time becomes a double of milliseconds. The kernel and JavaScript both compile this file, so they agree.

/** Within 2^43 ms of 1970, from the year 1691 to 2248, each microsecond has a double of its own. */
export const MICROSECOND_RANGE: number = 8_796_093_022_208;

/** A shade over 2^-53. Taking this share from a double gives the next one down. */
const STEP: number = 1.1102230246251568e-16;

function justBefore(time: number): number {
  return time - Math.abs(time) * STEP;
}

/** The time that is 0 to 999,999 `nanoseconds` past a whole millisecond. It never reaches the next microsecond. */
export function timeOf(milliseconds: number, nanoseconds: number): number {
  if (nanoseconds === 0) return milliseconds;
  const microseconds = Math.floor(nanoseconds / 1000);
  if (Math.abs(milliseconds) >= MICROSECOND_RANGE) {
    const nearest = milliseconds + microseconds / 1000;
    return (nearest - milliseconds) * 1000 > microseconds ? justBefore(nearest) : nearest;
  }
  const count = milliseconds * 1000 + microseconds;
  const rest = nanoseconds - microseconds * 1000;
  if (rest === 0) return count / 1000;
  return Math.min(count / 1000 + rest / 1e6, justBefore((count + 1) / 1000));
}

/** A time's microseconds past its whole millisecond, from 0 to 999. */
export function microsecondsOf(time: number): number {
  const whole = Math.floor(time);
  const fraction = (time - whole) * 1000;
  // Many microseconds share such a double. The first is no later than the one that was read, and reads back the same.
  if (Math.abs(whole) >= MICROSECOND_RANGE) return Math.ceil(fraction);
  const nearest = Math.round(fraction);
  return (whole * 1000 + nearest) / 1000 > time ? nearest - 1 : nearest;
}
