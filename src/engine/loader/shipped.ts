import { readdirSync } from 'node:fs';
import { distPath } from '../../support/dist.js';

export function shippedJobNames(): string[] {
  return readdirSync(distPath('jobs'))
    .filter((file) => file.endsWith('.js'))
    .map((file) => file.slice(0, -3))
    .sort();
}
