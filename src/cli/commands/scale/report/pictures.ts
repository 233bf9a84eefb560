// All that needs the charting library, which is loaded through this module alone.
import type { Study } from '../study.js';
import { speedupChart } from './charts/speedup.js';

export { reportPage } from './page.js';

export function speedupSvg(study: Study): string {
  return `${speedupChart(study).source}\n`;
}
