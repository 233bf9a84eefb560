// To document a step, give it a section in docs/api.md: `### NAME`, its signature, what it does, a `ts` block that is
// the body of `stages`, and a `csv` block of what that prints. All the examples run as the outputs of one job.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { millrace, root } from '../support/cli.js';
import { project, typeCheck } from '../support/project.js';
import { contents } from '../support/scratch.js';

const page = readFileSync(join(root, 'docs/api.md'), 'utf8');
const blockIn = (text, language) => new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'ms').exec(text)?.[1];

const sections = page.split(/^(?=##+ )/m);
const setting = sections.find((section) => section.startsWith('### The examples\n'));
const steps = sections.flatMap((section, index) => {
  const [, title, owner = 'Dataset', member] = /^### ((?:(\w+)\.)?([a-z]\w*))\n/.exec(section) ?? [];
  const [code, output] = [blockIn(section, 'ts'), blockIn(section, 'csv')];
  return title ? [{ title, owner, member, section, code, output, name: `example${index}` }] : [];
});

/** Examples in sections that are not those of a step. */
const others = sections.flatMap((section, index) => {
  const [code, output] = [blockIn(section, 'ts'), blockIn(section, 'csv')];
  const isOther = code && output && section !== setting && !steps.some((step) => step.section === section);
  return isOther ? [{ title: /^#+ (.*)/.exec(section)[1], code, output, name: `example${index}` }] : [];
});

/** The compiler names any member of the built declarations that has no section, and any section with no member. */
function coverageOf(owner) {
  const members = steps.filter((step) => step.owner === owner).map(({ member }) => `${member}: true`);
  const type = `Record<keyof import('millrace').${owner}<object> & string, true>`;
  return `export const sectionsOf${owner}: ${type} = { ${members.join(', ')} };\n`;
}

const outputs = [...steps, ...others].map(({ name, code }) => `${name}: (() => {\n${code}})(),\n`);
const inputs = [...setting.matchAll(/`(\w+\.csv)`:\n\n```csv\n(.*?)```/gs)].map(([, name, text]) => [name, text]);
const cwd = project({
  ...Object.fromEntries(inputs),
  'example.ts': blockIn(setting, 'ts').replace('// The example goes here.', () => `return {\n${outputs.join('')}};`),
  'coverage.ts': coverageOf('Dataset') + coverageOf('Broadcast'),
});

test('every member of Dataset and Broadcast has a section, and the examples type-check', async () => {
  expect(await typeCheck(cwd)).toBe('');
});

describe('the section of', () => {
  let results: Record<string, string>;
  beforeAll(async () => {
    const args = /`millrace (run .*?)`/.exec(setting)[1].split(' ');
    const { code, stderr } = await millrace([...args, '--output', 'results'], { cwd });
    expect(code, stderr).toBe(0);
    results = contents(join(cwd, 'results'));
  });

  test.for(steps)('$title has a signature, and an example that prints what it says', (step) => {
    expect(step.section).toContain(`### ${step.title}\n\n\`${step.member}`);
    expect(step.code).toMatch(new RegExp(`\\.${step.member}\\b`));
    expect(results[`${step.name}.csv`]).toBe(step.output);
  });

  test.for(others)('$title has an example that prints what it says', ({ name, output }) => {
    expect(results[`${name}.csv`]).toBe(output);
  });
});
