// What each unit supplies under each schedule.

import { ownReserve } from '../../plan/holdings.js';
import { AREA_KINDS, KINDS } from '../../plan/kinds.js';
import { valuesIn } from '../../plan/known.js';
import { type Plan, RESERVES, TOLERANCE, unitPlan } from '../../plan/plan.js';
import { suppliedBy, suppliersOf } from '../../plan/supply.js';
import { foremost } from '../../results/foremost.js';
import { scheduleLabel } from '../../scenario/schedules.js';
import { isTie, type System, TIE_LISTS, type UnitList } from '../../scenario/system.js';
import { choice, note } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { ALARM, INK, nthColor, nthShade } from '../page/colors.js';
import type { Content, Html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { anyIn, mapSamples, meansOf, type Samples, samplesFrom } from '../page/samples.js';
import { leftOut, perLargeUnit, perShownArea } from './layout.js';
import { plansOf, type Run, titleOf } from './run.js';

/** Up to this many units each have a lane. */
const LANES = 100;
/** More shades of one hue than this cannot be told apart. */
const SHADES = 2;

/** The first cable is a light grey, on which the load's line shows. */
function colorOf(list: UnitList, index: number): string {
  const [hue, saturation] = KINDS[list].color;
  return nthShade(hue, index + Number(list === 'cables'), saturation);
}

/** Each kind has its hue, unless the stack has many units of one kind. Then every unit but the ties has a hue of its own. */
function stackColors(units: readonly { readonly list: UnitList; readonly index: number }[]): string[] {
  const ofKind = (list: UnitList): typeof units => units.filter((unit) => unit.list === list);
  const isCrowded = AREA_KINDS.some((list) => ofKind(list).length > SHADES);
  return units.map((unit, n) =>
    isCrowded && !isTie(unit.list) ? nthColor(n) : colorOf(unit.list, ofKind(unit.list).indexOf(unit)),
  );
}

export function stackTitle(area: string, title = 'Dispatch'): string {
  return `${title}: ${area}`;
}

/** The end of a chart's title, where the chart is of a rival. */
export function ofRival({ summary }: Run, schedule: string): string {
  return schedule === summary.mainSchedule ? '' : ` of ${scheduleLabel(schedule)}`;
}

export function stackChart(
  { scenario: { system }, grid }: Run,
  plan: Plan,
  area: string,
  title = 'Dispatch',
): Html {
  const suppliers = suppliersOf(system, area);
  const shown = [...AREA_KINDS, ...TIE_LISTS].flatMap((list) =>
    suppliers.filter(
      (supplier) => supplier.list === list && (list === 'markets' || system[list][supplier.index].maxMw > 0),
    ),
  );
  const colors = stackColors(shown);
  const units = shown.map((supplier, n) => ({
    label: system[supplier.list][supplier.index].id + (KINDS[supplier.list].label ?? ''),
    color: colors[n],
    values: meansOf(grid, plan, suppliedBy(system, plan, supplier)),
  }));
  const { loadMw, shortfallMw, blockMissMw } = plan.areas[area];
  const shortfall = {
    label: blockMissMw ? 'Beside the trade, or short' : 'Shortfall',
    color: ALARM,
    values: meansOf(grid, plan, shortfallMw),
  };
  const stacked = anyIn(shortfall.values) ? [...units, shortfall] : units;
  const series: Series[] = [
    { label: 'Planned load', color: INK, values: meansOf(grid, plan, loadMw) },
    ...stacked.map((one): Series => ({ ...one, shape: 'stack' })),
  ];
  return chart({ ...grid, title: stackTitle(area, title), unit: 'MW', height: 300, series });
}

/** A unit without a commitment curve is on while it produces. */
export function commitmentChart({ scenario: { system }, grid }: Run, plan: Plan, title = 'Commitment'): Html {
  const series = (['thermal', 'hydro'] as const).flatMap((list) =>
    system[list].flatMap(({ id, maxMw }): Series[] => {
      if (maxMw === 0) return [];
      const { mw, commitment } = plan[list][id];
      const means = meansOf(grid, plan, commitment ?? mw);
      const values = commitment ? means : mapSamples(means, (mean) => Number(mean > TOLERANCE));
      return [{ label: id, color: colorOf(list, 0), shape: 'lane', values }];
    }),
  );
  const changes = ({ values }: Series): number =>
    values.filter((on, n) => n > 0 && on !== values[n - 1]).length;
  const shown = series.length > LANES ? foremost(series, changes).filter(changes) : series;
  const note = leftOut(shown, series, 'that start and stop most', 'units');
  return chart({ ...grid, title, unit: '1 is on; a slope is a start or a stop', note, series: shown });
}

function farmChart({ grid, operations }: Run, plan: Plan, id: string, index: number): Html {
  const { mw, availableMw } = unitPlan(plan, 'renewables', id);
  const frames = operations.map(({ piece, farms }) => ({ time: piece.knots[0], farm: farms?.[index] }));
  const realised = (key: 'mw' | 'availableMw'): Samples =>
    samplesFrom(grid, frames, ({ farm }) => farm?.[key] ?? null);
  const color = colorOf('renewables', 0);
  const series = [
    { label: 'Scheduled', color, values: meansOf(grid, plan, mw) },
    { label: 'Available, as planned', color, dashed: true, values: meansOf(grid, plan, availableMw) },
    { label: 'Delivered', color: INK, values: realised('mw') },
    { label: 'Available, as realised', color: INK, dashed: true, values: realised('availableMw') },
  ];
  return chart({
    ...grid,
    title: `Farm: ${id}`,
    unit: 'MW',
    height: 200,
    series: series.slice(0, frames.length > 0 ? 4 : 2),
  });
}

function reserveChart(
  { grid, scenario }: Run,
  plan: Plan,
  area: System['areas'][number],
  of: string,
): Content {
  const directions = RESERVES.flatMap((key, i) => {
    const curve = ownReserve(scenario.system, plan, area.id, key);
    const [name, required] = [['Up', 'Down'][i], area[key]];
    const varying = area.varying?.[key] && valuesIn(plan, 'areas', area, key);
    return curve && required ? { name, required, varying, values: meansOf(grid, plan, curve) } : [];
  });
  return chart({
    ...grid,
    title: `${of ? `Reserve${of}` : 'Reserve held'}: ${area.id}`,
    unit: 'MW',
    height: 180,
    series: directions.flatMap(({ name, values, varying }): Series[] => [
      { label: name, values },
      ...(varying
        ? [
            {
              label: `${name}, required`,
              shape: 'steps',
              dashed: true,
              values: meansOf(grid, plan, varying),
            } as const,
          ]
        : []),
    ]),
    limits: [...new Set(directions.flatMap(({ required, varying }) => (varying ? [] : required)))].map(
      (value) => ({
        label: `Required: ${directions.flatMap(({ name, required }) => (required === value ? name.toLowerCase() : [])).join(' and ')}`,
        value,
      }),
    ),
  });
}

/** What wind and sun delivered is kept for the main schedule alone, so only that has charts of farms. */
function dispatchOf(run: Run, schedule: string, plan: Plan): Content {
  const of = ofRival(run, schedule);
  return [
    note(
      `The units under ${scheduleLabel(schedule)}. What leaves an area, or goes into storage, lies below zero.`,
    ),
    perShownArea(run, (area) => [
      stackChart(run, plan, area.id, `Dispatch${of}`),
      reserveChart(run, plan, area, of),
    ]),
    schedule === run.summary.mainSchedule &&
      perLargeUnit(run.scenario.system.renewables, 'farms', ({ id }, r) => farmChart(run, plan, id, r)),
    commitmentChart(run, plan, `Commitment${of}`),
  ];
}

export function dispatchSection(run: Run): Section | false {
  const options = plansOf(run).map(([schedule, plan]) => ({
    label: titleOf(schedule),
    content: dispatchOf(run, schedule, plan),
  }));
  return options.length > 0 && { title: 'Dispatch', content: choice('Schedule', options) };
}
