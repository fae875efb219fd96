// Ten times the system, and seven times the day.
import { dayScenario, largeScenario } from './cases.js';
import { inUnits, peak, percent } from './cells.js';
import { builds, replay, solve } from './hydrotwin.js';
import { type Part, row } from './part.js';

export const large: Part = async function* (bench) {
  yield ['Back end', 'Cold solve', 'Gap', 'Rolling steps', 'Fallbacks', 'Slowest step', 'Memory'];
  for (const backend of builds(bench)) {
    yield row([backend], async () => {
      const once = await solve(largeScenario(), { backend, flags: ['--gap', 0.01] });
      const evening = largeScenario({
        forecast: 'learned',
        start: '2019-01-07T16:00',
        end: '2019-01-07T18:05',
      });
      const { result, megabytes } = await replay(evening, { backend });
      return [
        inUnits(bench, once.seconds),
        percent(once.result.gap),
        result.steps,
        result.fallbacks,
        `${inUnits(bench, result.slowestStepSeconds)} (${result.slowestStepSeconds.toFixed(0)} s)`,
        peak([...once.megabytes, ...megabytes]),
      ];
    });
  }
};

export const week: Part = async function* (bench) {
  yield ['Back end', 'Time', 'Steps', 'Fallbacks', 'Peak memory in each seventh of the run'];
  const { result, seconds, megabytes } = await replay(dayScenario('2019-01-08', { forecast: 'learned' }, 7));
  const peaks = Array.from({ length: 7 }, (_, i) =>
    peak(megabytes.slice((i * megabytes.length) / 7, ((i + 1) * megabytes.length) / 7)),
  );
  yield ['wasm', inUnits(bench, seconds), result.steps, result.fallbacks, peaks.join(', ')];
};
