// The module that Piscina loads in each thread.
import { CachedBundle } from './code-cache.js';

export default (new CachedBundle('worker').run() as typeof import('../../engine/runners/worker.js')).default;
