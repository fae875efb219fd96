// The rows of `imbalance.csv` as charts.

import { energyMwh, type Imbalance } from '../../results/imbalance.js';
import { sumOf } from '../../results/ledger.js';
import { scheduleLabel } from '../../scenario/schedules.js';
import { columns, folded, note } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { GREY, INK } from '../page/colors.js';
import { type Content, html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { anyIn, type Samples, samplesFrom } from '../page/samples.js';
import { perShownArea } from './layout.js';
import { colorOf, type Run, schedulesOf, titleOf } from './run.js';
import { totalsTable } from './totals.js';
import { imbalanceTitle, worstMark, worstTable } from './worst.js';

type Read = (schedule: string, valueIn: (row: Imbalance) => number | null) => Samples;

const FORECAST_COLOR = '#a0459b';
const HINT = html`<p class="note hint">Point at a chart to read its values, and click to pin that time in them all. Drag
to zoom, and double-click to zoom out. Click a name to hide its series.</p>`;

/** Passes over an area in which all of `keys` are zero throughout. */
function perArea(
  run: Run,
  keys: readonly ('loadMw' | 'mw')[],
  content: (area: string, read: Read, rows: readonly Imbalance[]) => Content,
): Content {
  return perShownArea(run, ({ id }) => {
    const own = run.imbalances.filter(({ area }) => area === id);
    const read: Read = (schedule, valueIn) =>
      samplesFrom(
        run.grid,
        own.filter((row) => row.schedule === schedule),
        valueIn,
      );
    return keys.some((key) => anyIn(own.map((row) => row[key]))) && content(id, read, own);
  });
}

function hasValues({ values }: Series): boolean {
  return values.some((value) => value !== null);
}

function perSchedule(run: Run, valuesOf: (schedule: string) => Samples): (Series & { schedule: string })[] {
  return schedulesOf(run)
    .map((schedule) => ({
      schedule,
      label: titleOf(schedule),
      color: colorOf(run, schedule),
      values: valuesOf(schedule),
    }))
    .filter(({ schedule, ...series }) => schedule !== 'live' || hasValues(series));
}

function hasForecastError(run: Run): boolean {
  return schedulesOf(run).some((schedule) => (sumOf(run.summary.forecastErrorMwh, schedule) ?? 0) > 1e-6);
}

export function loadSection(run: Run): Section | false {
  if (!anyIn(run.imbalances.map(({ loadMw }) => loadMw))) return false;
  const main = run.summary.mainSchedule;
  const charts = perArea(run, ['loadMw'], (area, read) => {
    const realised = read(main, ({ loadMw, filled }) => (filled ? null : loadMw));
    const standIns = read(main, ({ loadMw, filled, counted }) => (filled && counted ? loadMw : null));
    const supplies = perSchedule(run, (schedule) => read(schedule, ({ supplyMw }) => supplyMw));
    const series: Series[] = [
      {
        label: run.summary.smoothedLoad?.includes(area) ? 'Smoothed load' : 'Realised load',
        color: INK,
        values: realised,
      },
      ...[{ label: 'Stand-in for load', color: GREY, dashed: true, values: standIns }].filter(hasValues),
      ...supplies.map(
        ({ schedule, ...supply }): Series => ({
          ...supply,
          shape: schedule === 'live' || (run.plans.get(schedule) ?? { steps: true }).steps ? 'steps' : 'line',
        }),
      ),
    ];
    const windy = run.scenario.system.renewables.some((farm) => farm.area === area);
    const note = windy
      ? 'Each schedule includes what wind and sun delivered, so its steps need not be flat.'
      : undefined;
    return chart({
      ...run.grid,
      title: `Load and schedules: ${area}`,
      unit: 'MW',
      note,
      height: 280,
      series,
    });
  });
  return { title: 'Load', content: charts };
}

/** Ends at the schedule's total. A sample in which nothing counts is a gap. */
function accumulated({ grid, imbalances }: Run, schedule: string): Samples {
  let mwh = 0;
  const counted = imbalances.filter((row) => row.counted && row.schedule === schedule);
  return samplesFrom(grid, counted, ({ mw }) => {
    mwh += energyMwh(mw);
    return mwh;
  });
}

export function imbalanceSection(run: Run): Section {
  const { grid, summary } = run;
  const main = summary.mainSchedule;
  const split = hasForecastError(run);
  const isLate = schedulesOf(run).some((schedule) => (sumOf(summary.deliveryMwh, schedule) ?? 0) >= 0.05);
  const charts = perArea(run, ['loadMw', 'mw'], (area, read, rows) => {
    const part = (schedule: string, key: 'mw' | 'structuralMw' | 'forecastErrorMw' | 'deliveryMw'): Samples =>
      read(schedule, (row) => (row.counted ? row[key] : null));
    const whole = perSchedule(run, (schedule) => part(schedule, 'mw'));
    const parts = [
      { label: 'Structural', color: colorOf(run, main), values: part(main, 'structuralMw') },
      { label: 'Forecast error', color: FORECAST_COLOR, values: part(main, 'forecastErrorMw') },
    ];
    const late = perSchedule(run, (schedule) => part(schedule, 'deliveryMw')).filter(({ values }) =>
      anyIn(values),
    );
    const ofMain = `Of ${scheduleLabel(main)}.`;
    const causes = [
      split &&
        chart({ ...grid, title: `Parts of the imbalance: ${area}`, unit: 'MW', note: ofMain, series: parts }),
      late.length > 0 &&
        chart({ ...grid, title: `Scheduled less delivered supply: ${area}`, unit: 'MW', series: late }),
    ];
    return [
      chart({ ...grid, title: imbalanceTitle(area), unit: 'MW', marks: worstMark(run, rows), series: whole }),
      causes.some(Boolean) && folded(`Its causes in ${area}`, columns(causes)),
    ];
  });
  const totals = [
    split &&
      columns([
        totalsTable(run, 'Structural imbalance, MWh', 1, summary.structuralMwh),
        totalsTable(run, 'Forecast error, MWh', 1, summary.forecastErrorMwh),
      ]),
    isLate && totalsTable(run, 'Imbalance from delivery, MWh', 1, summary.deliveryMwh),
  ];
  return {
    title: 'Imbalance',
    content: [
      note([
        'Above zero, load exceeded the schedule. ',
        split
          ? 'The structural part is forecast less supply, and the forecast error is realised load less forecast. The two can cancel, so their totals may add up to more than the imbalance.'
          : 'There is no forecast error, so all of the imbalance is structural: it comes of the shape of the schedule.',
        isLate &&
          ' A part of the structural imbalance comes from delivery: machines need time to reach their set-points.',
        split &&
          run.scenario.system.renewables.length > 0 &&
          ' Forecast error includes that of wind and sun.',
      ]),
      worstTable(run),
      HINT,
      chart({
        ...grid,
        title: 'Imbalance so far, all areas',
        unit: 'MWh',
        digits: 1,
        series: perSchedule(run, (schedule) => accumulated(run, schedule)),
      }),
      charts,
      totals.some(Boolean) && folded('Totals by cause', totals),
    ],
  };
}
