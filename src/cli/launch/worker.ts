// The module that Piscina loads in each thread.
import { runBundle } from './code-cache.js';

export default (runBundle('worker') as typeof import('../../engine/runners/worker.js')).default;
