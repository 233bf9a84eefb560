// Builds unless dist/ is current. npm runs this on install and pack, and npx on every command in a clone.
import { digestOf, SOURCES, Stamp } from './stamps.mjs';

if (!new Stamp('dist/.built', digestOf(SOURCES)).isCurrent()) await import('./build.mjs');
