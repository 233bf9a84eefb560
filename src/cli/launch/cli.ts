#!/usr/bin/env node
import { CachedBundle } from './code-cache.js';

const cli = new CachedBundle('cli');
cli.ensureCache();
new CachedBundle('worker').ensureCache();
cli.run();
