import { datasets } from '../../../src/cli/commands/generate/datasets.js';

export const generateText = (name, rows, seed = 1) =>
  Buffer.concat([...datasets[name].generate({ rows, seed })]).toString();

export const generateRows = (name, rows, seed = 1) =>
  generateText(name, rows, seed)
    .slice(0, -1)
    .split('\n')
    .map((line) => line.split(','));
