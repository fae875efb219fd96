// Imbalance and frequency by minute of the hour and by hour of the day.
import { minuteRows } from '../../results/grid.js';
import { type ClockPlace, clockPlace, sampleSizes } from '../../results/hour-shift.js';
import { mean } from '../../support/numbers.js';
import { MINUTE, SAMPLE } from '../../support/time.js';
import { columns, note } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Chart } from '../page/chart-data.js';
import type { Html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { MILLI } from './frequency.js';
import { colorOf, type Run, schedulesOf, titleOf } from './run.js';

interface Reading {
  readonly time: number;
  readonly schedule: string;
  readonly value: number;
}

const AXES = { minute: ['minute of the hour', 60], hour: ['hour of the day', 24] } as const;

/** Two charts of the readings' means. Each reading covers `minutes`. */
function byClock(
  run: Run,
  what: string,
  look: Pick<Chart, 'unit' | 'digits'>,
  readings: readonly Reading[],
  minutes: number,
): Html {
  const places = new Map<number, ClockPlace>();
  for (const { time } of readings)
    if (!places.has(time)) places.set(time, clockPlace(time, run.scenario.timezone));
  const schedules = schedulesOf(run).filter((name) => readings.some(({ schedule }) => schedule === name));
  const charts = (['minute', 'hour'] as const).map((part) => {
    const [[axis, length], step] = [AXES[part], part === 'minute' ? minutes : 1];
    const series = schedules.map((schedule) => {
      const groups = Array.from({ length: length / step }, (): number[] => []);
      for (const { time, value } of readings.filter((own) => own.schedule === schedule))
        groups[Math.floor((places.get(time) as ClockPlace)[part] / step)].push(value);
      return {
        ...{ label: titleOf(schedule), color: colorOf(run, schedule), shape: 'steps' as const },
        values: groups.map((values) => (values.length > 0 ? mean(values) : null)),
      };
    });
    return chart({ ...look, title: `${what} by ${axis}`, from: 0, step, axis: part, link: part, series });
  });
  return columns(charts);
}

export function hourShiftSection(run: Run): Section {
  const { lines, frequency = [] } = run.scenario.system;
  const sizes = sampleSizes(run.imbalances).map(({ mw, ...where }) => ({ ...where, value: mw }));
  const rows = minuteRows(run.frequency);
  return {
    title: 'Hour shift',
    content: [
      note(
        `The mean size of ${lines.length > 0 ? 'what netting leaves of the imbalance' : 'the imbalance'}, summed over the areas${frequency.length > 0 ? ', and of the deviation of the frequency' : ''}. Steps miss the load most where they change.`,
      ),
      byClock(run, 'Imbalance', { unit: 'MW', digits: 1 }, sizes, SAMPLE / MINUTE),
      frequency.map(({ area }) =>
        byClock(
          run,
          `Frequency in ${area}`,
          { unit: 'mHz', digits: 1 },
          rows
            .filter((row) => row.area === area)
            .map((row) => ({ ...row, value: MILLI * Math.abs(row.meanHz) })),
          1,
        ),
      ),
    ],
  };
}
