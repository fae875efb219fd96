import { minuteRows } from '../../results/grid.js';
import type { FrequencyTotals } from '../../results/grid-totals.js';
import { COVERED_SHARE } from '../../results/size-bands.js';
import type { FrequencyControl } from '../../scenario/system.js';
import { MINUTE } from '../../support/time.js';
import { note, table } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import { figure } from '../page/format.js';
import type { Content } from '../page/html.js';
import type { Section } from '../page/page.js';
import { samplesFrom } from '../page/samples.js';
import { colorOf, type Run, schedulesOf, titleOf } from './run.js';

export const MILLI = 1000;

function synchronousArea(run: Run, { area, bandHz, containmentMwPerHz }: FrequencyControl): Content {
  const totals = new Map(Object.entries(run.summary.frequency?.[area] ?? {}));
  const schedules = schedulesOf(run).filter((name) => totals.has(name));
  const row = (label: string, digits: number, figureIn: (own: FrequencyTotals) => number): string[] => [
    label,
    ...schedules.map((name) => figure(figureIn(totals.get(name) as FrequencyTotals), digits)),
  ];
  const rows = minuteRows(run.frequency).filter((own) => own.area === area && own.time >= run.grid.from);
  const grid = { ...run.grid, step: MINUTE, count: (run.grid.count * run.grid.step) / MINUTE };
  const bandMhz = MILLI * bandHz;
  return [
    table({
      caption: `Frequency: ${area}, with ${figure(containmentMwPerHz)} MW/Hz of containment`,
      head: ['', ...schedules.map(titleOf)],
      rows: [
        row('Worst deviation, mHz', 0, ({ worstHz }) => MILLI * worstHz),
        row(`Minutes outside ±${figure(bandMhz)} mHz`, 1, ({ minutesOutside }) => minutesOutside),
        row(
          `Containment that keeps ${100 * COVERED_SHARE}% of the time inside, MW/Hz`,
          0,
          (own) => own.containmentNeededMwPerHz,
        ),
        row('Minutes simulated', 0, ({ minutes }) => minutes),
        row('Of those, on interpolated load', 0, ({ interpolatedMinutes }) => interpolatedMinutes),
      ],
    }),
    chart({
      ...grid,
      title: `Deviation of the frequency: ${area}`,
      unit: 'mHz',
      digits: 0,
      height: 280,
      note: 'The largest in each minute.',
      limits: [1, -1].map((sign) => ({ label: 'Band', value: sign * bandMhz })),
      series: schedules.map((schedule) => ({
        label: titleOf(schedule),
        color: colorOf(run, schedule),
        values: samplesFrom(
          grid,
          rows.filter((own) => own.schedule === schedule),
          ({ lowHz, highHz }) => MILLI * (highHz > -lowHz ? highHz : lowHz),
        ),
      })),
    }),
  ];
}

export function frequencySection(run: Run): Section | false {
  const { frequency = [] } = run.scenario.system;
  if (frequency.length === 0) return false;
  return {
    title: 'Frequency',
    content: [
      note(
        'Each synchronous area has one frequency, which answers to delivered supply against load. The model has inertia, containment and restoration, all without limit or delay. It leaves out operators who act ahead of an hour shift, dead bands and load shedding, so use it to compare schedules and not to predict a measurement.',
      ),
      frequency.map((control) => synchronousArea(run, control)),
    ],
  };
}
