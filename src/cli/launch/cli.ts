#!/usr/bin/env node
import { ensureCaches, runBundle } from './code-cache.js';

ensureCaches();
runBundle('cli');
