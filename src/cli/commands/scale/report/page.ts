// report.html: one file, with no script and nothing to fetch.

import { formatDuration, formatSize } from '../../../../support/units.js';
import { counted } from '../../../../support/wording.js';
import { percent } from '../limit.js';
import type { Study } from '../study.js';
import { PHASES, type Phase, type Timing, total } from '../timings.js';
import { FAINT, FONT, INK, MUTED, PHASE_COLOURS, WIDTH } from './charts/draw.js';
import { phaseChart } from './charts/phases.js';
import { speedupChart } from './charts/speedup.js';
import { timelineChart } from './charts/timeline.js';
import { Markup, markup } from './markup.js';
import {
  configurationName,
  notes,
  PHASE_NAMES,
  phaseTable,
  projectionNote,
  projectionTable,
  speedTable,
  type Table,
  workload,
} from './tables.js';

const STYLE = new Markup(`
body { margin: 0; background: #f5f6f8; color: ${INK}; font: 15px/1.5 ${FONT}; overflow-wrap: anywhere }
main { max-width: ${WIDTH + 50}px; margin: 0 auto; padding: 36px 16px }
section { margin: 20px 0; padding: 20px 24px; background: white; border: 1px solid #dfe3e8; border-radius: 8px }
h1 { margin: 0; font-size: 28px }
h2 { margin: 0 0 4px; font-size: 18px }
h3 { margin: 16px 0 4px; font-size: 14px }
h3 span { margin-left: 8px; font-weight: normal }
p { margin: 4px 0 }
svg { display: block; max-width: 100%; min-width: 560px; height: auto }
table { width: 100%; margin: 8px 0; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: 6px 8px; border-bottom: 1px solid ${FAINT}; text-align: right; white-space: nowrap }
th { color: ${MUTED}; font-weight: 600; border-color: #c9d0d8 }
.limit { border-left: 5px solid ${PHASE_COLOURS.map}; font-size: 17px }
.quiet { color: ${MUTED}; font-size: 14px }
.wide { overflow-x: auto }
.key { display: flex; flex-wrap: wrap; gap: 4px 18px; margin: 10px 0; font-size: 13px }
.key i { display: inline-block; width: 12px; height: 12px; margin-right: 6px; border-radius: 2px; vertical-align: -1px }
`);

function table([header, ...rows]: Table): Markup {
  return markup`<div class="wide"><table>
<thead><tr>${header.map((name) => markup`<th scope="col">${name}</th>`)}</tr></thead>
<tbody>${rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>`)}</tbody>
</table></div>`;
}

function swatch(name: string, colour: string): Markup {
  return markup`<span><i style="background: ${colour}"></i>${name}</span>`;
}

function swatches(phases: readonly Phase[]): Markup[] {
  return phases.map((phase) => swatch(PHASE_NAMES[phase], PHASE_COLOURS[phase]));
}

function timeline(timing: Timing, study: Study): Markup {
  const run = timing.typicalRun;
  const tasks = run.stages.flatMap((stage) => stage.tasks);
  const busy = total(tasks, ({ time }) => time) / (run.time * run.workers);
  const figures = `${formatDuration(run.time)}, ${counted(tasks.length, 'task')}, workers busy for ${percent(busy)} of it`;
  return markup`<h3>${configurationName(timing, study)} <span class="quiet">${figures}</span></h3>
<div class="wide">${timelineChart(run, study)}</div>`;
}

function projection(study: Study): Markup {
  return markup`<section id="projection">
<h2>Projection to more cores</h2>
<p class="quiet">${projectionNote(study).join(' ')}</p>
${table(projectionTable(study))}
</section>`;
}

export function reportPage(study: Study): string {
  const { job, inputs, flags, machine, date } = study;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>How ${job} scales</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>How ${job} scales</h1>
<p class="quiet">${inputs.join(', ')}: ${workload(study)}</p>
<section class="limit">${[study.limit, ...study.findings].map((sentence) => markup`<p>${sentence}</p>`)}</section>
<section id="speedup">
<div class="wide">${speedupChart(study)}</div>
${table(speedTable(study))}
<p class="quiet">Spread is the range of the runs over their median. Efficiency is the speed-up over the ideal.
Karp-Flatt is the share of the work that would have to be serial to give this speed-up.</p>
${notes(study).map((note) => markup`<p class="quiet">${note}</p>`)}
</section>
${study.projections.length > 0 ? projection(study) : ''}
<section id="phases">
<h2>Time by phase</h2>
<p class="quiet">The median run. Workers share map, shuffle and reduce; start-up and write are serial.</p>
<div class="key">${swatches(PHASES)}</div>
<div class="wide">${phaseChart(study)}</div>
${table(phaseTable(study))}
</section>
<section id="timelines">
<h2>Tasks by worker</h2>
<p class="quiet">The median run. One long bar beside idle workers is skew. Point at a task for its stage, time and rows.</p>
<div class="key">${swatches(['startup', 'map', 'reduce', 'write'])}${swatch('idle', FAINT)}</div>
${study.timings.map((timing) => timeline(timing, study))}
</section>
${flags.length > 0 ? markup`<p class="quiet">Run with ${flags.join(' ')}</p>` : ''}
<p class="quiet">${machine.processor}, ${counted(machine.cores, 'core')}, ${formatSize(machine.memory)};
${machine.platform}, Node ${machine.node}; ${date.slice(0, 16).replace('T', ' ')} UTC</p>
</main>
</body>
</html>
`.source;
}
