// Text from a file enters generated code only through these.
import { printable } from '../../../support/wording.js';

export function literal(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found));
  return `'${printable(escaped)}'`;
}

/** `name` must not be `__proto__`, which as a key would set the object's prototype. */
export function key(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name);
}
