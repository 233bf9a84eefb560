// This runs for each test file. The modules that test files import run once, and are shared.
import { afterAll } from 'vitest';
import { removeScratch } from './scratch.js';

afterAll(removeScratch);
