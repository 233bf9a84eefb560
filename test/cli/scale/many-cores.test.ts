import { describe, expect, test } from 'vitest';
import { whyNoRoom } from '../../../src/cli/commands/scale/ceiling.js';
import { replay } from '../../../src/cli/commands/scale/replay.js';
import { studyText } from '../../../src/cli/commands/scale/report/text.js';
import { findShortage } from '../../../src/cli/commands/scale/shortage.js';
import { GiB, KiB, MiB } from '../../../src/support/units.js';
import { copies, study, trial } from './helpers.js';

/** A one-worker run with a stage for each list of task times, and 5 ms between stages. */
function runOf(stageTimes: number[][], stage = {}) {
  let end = 5;
  const stages = stageTimes.map((times, id) => {
    const { stats } = trial([times], { startup: end + 5 });
    end = times.reduce((sum, time) => sum + time, end + 5);
    return { ...stats.stages[0], id, ...stage };
  });
  return { workers: 1, time: end + 20, driverTime: 0, stages };
}

describe('a replay', () => {
  test.each([
    ['on one core is the run itself', [[100, 100], [50]], 1, 250, 285],
    ['keeps the order of the tasks', [[100, 100, 200]], 2, 300, 330],
    ['gives a task to the first free core', [[200, 100, 100]], 2, 200, 230],
    ['ends a stage before the next', [[100, 10], [], [10, 100]], 64, 200, 240],
    ['of no stages is the run itself', [], 8, 0, 25],
  ])('%s', (_, times, cores, stages, total) => {
    expect(replay(runOf(times), cores)).toEqual({ stages, total });
  });

  test('counts the time of tasks that overlapped once', () => {
    expect(replay(trial([[300], [100, 100]], { write: 7 }).stats, 1)).toEqual({ stages: 500, total: 517 });
  });

  test("is no shorter than the driver's work, unless the driver ran the tasks", () => {
    const run = { ...runOf([[100, 100, 100, 100]]), driverTime: 250 };
    expect([replay(run, 4).total, replay({ ...run, workers: 0 }, 4).total]).toEqual([260, 130]);
  });
});

describe('too few tasks', () => {
  test.each([
    ['one worker', [[500]], 1, undefined],
    ['an even division', [[500, 500]], 2, undefined],
    ['one task over', [[500, 500, 500]], 2, 4 * MiB],
    ['many cores', [[500, 500, 500, 500]], 16, 512 * KiB],
    ['a brief stage', [Array(8).fill(500), [50]], 2, undefined],
    ['skew among many tasks', [[5000, ...Array(7).fill(1)]], 2, undefined],
  ])('with %s', (_, times, workers, size) => {
    expect(findShortage(runOf(times), workers)?.betterPartitionSize).toBe(size);
  });

  test("a loop's rounds add up, and a reduce stage gets no size", () => {
    const run = runOf(Array(30).fill([100]), { id: 1, kind: 'reduce', name: 'step' });
    expect(findShortage(run, 2)).toEqual({ stage: 'step', tasks: 1, betterPartitionSize: null });
  });

  test('are told with a flag to try', () => {
    expect(study([trial([[1000]]), trial([[1000], []])]).findings).toEqual([
      'The stage "read rows" has 1 task, too few to keep 2 workers busy. Try --partition-size 4MiB.',
    ]);
  });
});

describe('the ceiling', () => {
  const on = (workers, time) => trial(Array(workers).fill([time - 10]));
  const ceilings = (runs, sideBySide) => study(runs, { sideBySide }).timings.map(({ ceiling }) => ceiling);

  test('comes from the median round, and is null where no copies ran', () => {
    const runs = [on(1, 1000), on(2, 600), on(4, 600)];
    const rounds = [copies(9000, 9000), copies(1000, 1000), copies(1200, 1300)];
    expect(ceilings(runs, rounds)).toEqual([1, expect.closeTo(1.6), null]);
    expect(ceilings(runs, [])).toEqual([null, null, null]);
  });

  test("is against the baseline's copies", () => {
    const rounds = [copies(900, 900), copies(1200, 1200, 1200, 1200)];
    expect(ceilings([on(2, 600), on(4, 500)], rounds)).toEqual([1, expect.closeTo(1.5)]);
  });

  test.each([
    [500, 1000, /gain 2.00 side by side, and 2 workers reach 100% of that\.$/],
    [800, 1000, /so the job falls short/],
    [800, 1600, /gain 1.25 .* this machine leaves little more to gain/],
    [1000, 1600, /both the machine and the job/],
  ])('tells whose limit it is when two workers take %i ms and two copies %i', (workers, copy, sentence) => {
    const { findings } = study([on(1, 1000), on(2, workers)], { sideBySide: [copies(copy, copy)] });
    expect(findings).toEqual([expect.stringMatching(sentence)]);
  });

  test("needs the copies to fit in half of the machine's memory", () => {
    expect(whyNoRoom(4, GiB, 8 * GiB)).toBeUndefined();
    expect(whyNoRoom(5, GiB, 8 * GiB)).toContain('about 5 GiB');
  });
});

describe('the projection', () => {
  test('replays the baseline, and says what it is', () => {
    const sample = study([trial([Array(16).fill(100)], { startup: 100 }), trial([[900], [900]])]);
    expect(sample.projections.map(({ cores, time, stagesSpeedup }) => [cores, time, stagesSpeedup])).toEqual([
      [8, 300, 8],
      [16, 200, 16],
      [32, 200, 16],
      [64, 200, 16],
    ]);
    expect(studyText(sample)).toMatch(
      /not a measurement.*64 +200 ms +8.50 +16.00 +16 tasks: try --partition-size 128KiB/s,
    );
  });

  test('is not made from workers that took turns', () => {
    expect(studyText(study([trial([[1], [1], [1]])]))).not.toContain('project');
  });
});
