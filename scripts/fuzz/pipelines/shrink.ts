// Makes a failing job small, by dropping outputs, statements and rows for as long as it fails in the same way.
import type { Program } from './program.js';

/** Those that used the statement use its parent instead. */
function withoutStatement(program: Program, index: number): Program {
  const { name, parent } = program.statements[index];
  const bypass = (text: string): string => text.replace(new RegExp(`\\b${name}\\b`, 'g'), parent);
  const statements = program.statements
    .toSpliced(index, 1)
    .map((statement) => ({ ...statement, parent: bypass(statement.parent), source: bypass(statement.source) }));
  return { ...program, statements, outputs: [...new Set(program.outputs.map(bypass))] };
}

function* smallerThan(program: Program): Generator<Program> {
  const { inputs, statements, outputs } = program;
  for (const { name } of statements)
    if (outputs.length > 1 && outputs.includes(name)) yield { ...program, outputs: [name] };
  for (let index = statements.length - 1; index >= 0; index--) yield withoutStatement(program, index);
  for (const [name, rows] of Object.entries(inputs)) {
    // Halves first, and single rows only once there are few.
    for (let size = rows.length; size >= Math.max(1, rows.length / 32); size = Math.floor(size / 2))
      for (let start = 0; start < rows.length; start += size)
        yield { ...program, inputs: { ...inputs, [name]: rows.toSpliced(start, size) } };
  }
}

export async function shrink(program: Program, fails: (smaller: Program) => Promise<boolean>): Promise<Program> {
  for (const smaller of smallerThan(program)) if (await fails(smaller)) return shrink(smaller, fails);
  return program;
}
