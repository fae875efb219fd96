import type { PanelBuilder as GaugeBuilder } from '@grafana/grafana-foundation-sdk/bargauge';
import { BigValueColorMode } from '@grafana/grafana-foundation-sdk/common';
import {
  type Dashboard,
  DashboardBuilder,
  DashboardCursorSync,
  QueryVariableBuilder,
  RowBuilder,
  ThresholdsConfigBuilder,
  ThresholdsMode,
  VariableRefresh,
  VariableSort,
} from '@grafana/grafana-foundation-sdk/dashboard';
import type { PanelBuilder as StatBuilder } from '@grafana/grafana-foundation-sdk/stat';
import type { PanelBuilder as SeriesBuilder } from '@grafana/grafana-foundation-sdk/timeseries';
import { DATASOURCE } from './influxql.js';

import { above, bars, below, chart, each, gauges, meansOf, over, stackedBothWays, stat } from './panels.js';

/** The `regex` format escapes a name, so it stays text. */
function chosen(variable: string): string {
  return `"${variable}" =~ /^\${${variable}:regex}$/`;
}

const RUN = `${chosen('scenario')} AND ${chosen('run')} AND $timeFilter`;
const AREA = `${RUN} AND ${chosen('area')}`;
const COUNTED = `${AREA} AND "counted" = true`;
const CONTINUOUS = `${AREA} AND "schedule" = 'continuous'`;

/** `quality` has a run from its first frame, scored or not. InfluxDB 3 lists the last day alone unless it is given a time. */
function variable(name: string, label: string, above: string[]): QueryVariableBuilder {
  const where = [...above.map(chosen), '$timeFilter'].join(' AND ');
  const from = name === 'area' ? '"imbalance"' : '"quality", "imbalance"';
  return new QueryVariableBuilder(name)
    .label(label)
    .datasource(DATASOURCE)
    .query(`SHOW TAG VALUES FROM ${from} WITH KEY = "${name}" WHERE ${where}`)
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .sort(name === 'run' ? VariableSort.AlphabeticalDesc : VariableSort.AlphabeticalAsc);
}

/** Red below zero, and green above. */
function signed(panel: StatBuilder): StatBuilder {
  const steps = [
    { value: null, color: 'red' },
    { value: 0, color: 'green' },
  ];
  return panel
    .colorMode(BigValueColorMode.Value)
    .thresholds(new ThresholdsConfigBuilder().mode(ThresholdsMode.Absolute).steps(steps));
}

function saving(against: string, schedule: string): StatBuilder {
  const description = `The balancing energy of ${against} less that of the continuous schedule, over the samples that both have. Below zero, the continuous schedule lost.`;
  const query = `SELECT sum("savedMwh") FROM "imbalance" WHERE ${AREA} AND "schedule" = '${schedule}'`;
  return signed(stat(`Saved against ${against}`, description, 'suffix: MWh', query)).span(5);
}

/** A figure against each rival. */
function perRival(
  title: string,
  description: string,
  unit: string,
  field: string,
  from: string,
): StatBuilder {
  const query = `SELECT sum("${field}") FROM ${from} GROUP BY "schedule"`;
  return signed(stat(title, description, unit, query, 'against $tag_schedule'))
    .noValue('no rival')
    .span(8);
}

/** For each quarter of an hour, the plan with the shortest lead, which is the latest. `part` may keep one sign of it. */
function latestPlan(where: string, part = (value: string): string => value): string {
  const latest = `SELECT min("leadHours"), "mw" FROM "plan" WHERE ${where} GROUP BY time(15m), "kind", "id" fill(none)`;
  return `SELECT ${part('mean("mw")')} FROM (${latest}) WHERE $timeFilter GROUP BY time(15m), "kind", "id" fill(none)`;
}

const MW = 'suffix: MW';

/** The units of the chosen areas, stacked. A market or a battery has a series for each direction. `tag` names the unit. */
function dispatch(
  title: string,
  description: string,
  tag: string,
  query: (where: string, part: (value: string) => string) => string,
): SeriesBuilder {
  const series = (kinds: string, part: (value: string) => string, label: string): [string, string] => [
    query(`${AREA} AND "kind" =~ /^(${kinds})$/`, part),
    `$tag_${tag} (${label})`,
  ];
  return stackedBothWays(
    title,
    description,
    MW,
    [
      series('thermal|hydro|renewable', above, '$tag_kind'),
      series('battery', above, 'discharging'),
      series('market', above, 'bought'),
    ],
    [series('pump', below, 'pump'), series('battery', below, 'charging'), series('market', below, 'sold')],
  );
}

/** The mean size of a field of `imbalance`, for each area and schedule. */
function imbalanceSize(field: string): [string, string] {
  return [
    meansOf({ size: `abs("${field}")` }, 'imbalance', COUNTED, 'area', 'schedule'),
    '$tag_area $tag_schedule',
  ];
}

/** The mean of a field by minute of the hour, and by hour of the day. `tags` tell the bars of one time apart. */
function byClock(
  what: string,
  description: string,
  unit: string,
  field: string,
  from: string,
  tags: string[],
): GaugeBuilder[] {
  return Object.entries({ minute: 'minute of the hour', hour: 'hour of the day' }).map(([part, words]) =>
    gauges(
      `${what} by ${words}`,
      `${description} The clock is that of the scenario's zone.`,
      unit,
      `SELECT mean("${field}") FROM "${from}" WHERE ${RUN} GROUP BY ${[part, ...tags].map((tag) => `"${tag}"`).join(', ')}`,
      [part, ...tags].map((tag) => `$tag_${tag}`).join(' '),
    ).noValue('no lines or frequency'),
  );
}

const ROWS: Record<string, (StatBuilder | SeriesBuilder | GaugeBuilder)[]> = {
  'What the continuous schedule would have saved today, or in the chosen time': [
    perRival(
      'Net saving',
      "Each rival's fuel, starts, water, energy left to others, balancing, batteries and broken limits, less the continuous schedule's, in all areas. Below zero, the continuous schedule costs more.",
      'locale',
      'netSaving',
      `"schedule" WHERE ${RUN}`,
    ),
    perRival(
      'Imbalance saved by the shape',
      'The balancing energy saved, less what a fresher forecast accounts for.',
      'suffix: MWh',
      'savedShapeMwh',
      `"imbalance" WHERE ${AREA}`,
    ),
    perRival(
      'Imbalance saved by a fresher forecast',
      "Each rival's forecast error less the continuous schedule's.",
      'suffix: MWh',
      'savedForecastMwh',
      `"imbalance" WHERE ${AREA}`,
    ),
    chart('Net saving so far', 'Every cost counted, in all areas, and summed from the left edge.', 'locale', [
      over('cumulative_sum(sum("netSaving"))', 'schedule', RUN, 'schedule'),
      'against $tag_schedule',
    ]),
    bars(
      chart(
        'Shortfall by schedule',
        'By how much each plan missed its own load curve, either way.',
        'suffix: MWh',
        [over('sum("shortfallMwh")', 'schedule', RUN, 'schedule'), '$tag_schedule'],
      ),
    ),
  ],
  'Balancing energy': [
    saving('hourly steps', 'steps60'),
    saving('15-minute steps', 'steps15'),
    saving('the live schedule', 'live').noValue('no live schedule'),
    stat(
      'Continuous imbalance',
      'The balancing energy that the continuous schedule still needs.',
      'suffix: MWh',
      `SELECT sum("mwh") FROM "imbalance" WHERE ${CONTINUOUS}`,
    ).span(5),
    stat(
      'Samples filled',
      "The share of the run's samples for which another value stood in. The savings are less certain by that much.",
      'percentunit',
      `SELECT mean("filled") FROM "quality" WHERE ${RUN} AND "series" !~ /^live\\./`,
    ),
  ],
  Imbalance: [
    chart(
      'Imbalance by schedule',
      'The mean size of realised load less delivered supply, whichever its sign. The area under it is the balancing energy.',
      MW,
      imbalanceSize('mw'),
    ),
    chart(
      'Largest imbalance each way',
      'Above zero, load exceeded supply. The two lines of a schedule are one when each sample is shown.',
      MW,
      [
        over('max("mw") AS "highest", min("mw") AS "lowest"', 'imbalance', COUNTED, 'area', 'schedule'),
        '$tag_area $tag_schedule $col',
      ],
    ),
    chart(
      'Balancing energy so far',
      'Summed from the left edge, over the chosen areas. The live schedule may cover fewer areas and samples.',
      'suffix: MWh',
      [over('cumulative_sum(sum("mwh"))', 'imbalance', AREA, 'schedule'), '$tag_schedule'],
    ),
    chart(
      'Parts of the continuous imbalance',
      'The mean size of each. They may have opposite signs, and so add up to more than the imbalance.',
      MW,
      [
        meansOf(
          { 'forecast error': 'abs("forecastErrorMw")', structural: 'abs("structuralMw")' },
          'imbalance',
          `${COUNTED} AND "schedule" = 'continuous'`,
          'area',
        ),
        '$tag_area $col',
      ],
    ),
    chart(
      'Imbalance from delivery',
      'The mean size of scheduled less delivered supply, since machines need time to reach their set-points. It is a part of the structural imbalance.',
      MW,
      imbalanceSize('deliveryMw'),
    ),
    chart(
      'Units behind their set-points',
      "How far each unit was from each schedule's set-point, either way.",
      MW,
      [
        meansOf(
          { size: 'abs("scheduledMw" - "deliveredMw")' },
          'unit',
          `${AREA} AND "kind" != 'renewable'`,
          'schedule',
          'kind',
          'unit',
        ),
        '$tag_schedule: $tag_unit ($tag_kind)',
      ],
    ),
    chart(
      'Load',
      'Shortfall is the part of the fitted forecast that the plan could not supply, and surplus is what it could not avoid.',
      MW,
      [
        over(each('mean', { mw: 'realised', forecastMw: 'forecast' }), 'load', AREA, 'area'),
        '$tag_area $col',
      ],
      [
        meansOf({ shortfall: above('"shortfallMw"'), surplus: below('"shortfallMw"') }, 'load', AREA, 'area'),
        '$tag_area $col',
      ],
    ).span(24),
  ],
  'Lines, frequency and the hour shift': [
    chart(
      'Left after netting',
      "The mean size of each area's imbalance that its neighbours did not cancel.",
      MW,
      imbalanceSize('nettedMw'),
    ).noValue('no lines'),
    chart(
      'Control error',
      'The mean size of what each area sent over its lines beyond its schedule.',
      MW,
      imbalanceSize('controlErrorMw'),
    ).noValue('no lines'),
    chart(
      'Line flow',
      "With all imbalance. Above zero, it goes from the line's from area to its to area.",
      MW,
      [over('mean("mw")', 'line', RUN, 'line', 'schedule'), '$tag_line $tag_schedule'],
    ).noValue('no lines'),
    chart('Line overload', 'How far imbalance took a line beyond its limit.', MW, [
      over('max("overloadMw")', 'line', `${RUN} AND "overloadMw" > 0.001`, 'line', 'schedule'),
      '$tag_line $tag_schedule',
    ]).noValue('none'),
    chart(
      'Frequency',
      'The largest deviation each way. Load that came only as 5-minute means is interpolated, and then lacks its fast noise.',
      'suffix: Hz',
      [
        over('max("highHz") AS "highest", min("lowHz") AS "lowest"', 'frequency', RUN, 'area', 'schedule'),
        '$tag_area $tag_schedule $col',
      ],
    ).noValue('not simulated'),
    chart('Minutes outside the band so far', 'Summed from the left edge.', 'suffix: min', [
      over('cumulative_sum(sum("secondsOutside")) / 60', 'frequency', RUN, 'area', 'schedule'),
      '$tag_area $tag_schedule',
    ]).noValue('not simulated'),
    ...byClock(
      'Imbalance',
      'The mean size of what netting left, summed over all areas.',
      MW,
      'mw',
      'imbalanceByClock',
      ['schedule'],
    ),
    ...byClock('Frequency', 'The mean size of the deviation.', 'suffix: Hz', 'sizeHz', 'frequencyByClock', [
      'area',
      'schedule',
    ]),
  ],
  Operation: [
    dispatch(
      'Dispatch',
      'What each unit gave. Pumps, sales and charging batteries are below zero.',
      'unit',
      (where, part) => meansOf({ part: part('"mw"') }, 'dispatch', where, 'kind', 'unit'),
    ),
    chart(
      'Cable flow',
      "Forward is from the cable's from area to its to area, and reverse is below zero. The limits follow outages.",
      MW,
      [meansOf({ forward: above('"mw"'), reverse: below('"mw"') }, 'cable', RUN, 'cable'), '$tag_cable $col'],
      [over('max("maxMw")', 'cable', RUN, 'cable'), '$tag_cable upper limit'],
      [over('-1 * min("maxReverseMw")', 'cable', RUN, 'cable'), '$tag_cable lower limit'],
    ),
    chart('Reservoirs', 'Simulated, and corrected where volumes are measured.', 'percent', [
      over('mean("percentFull")', 'reservoir', AREA, 'plant'),
      '$tag_plant',
    ]),
    chart(
      'Operating cost so far',
      'Of the whole system, summed from the left edge. Water is not priced.',
      'locale',
      [over('cumulative_sum(sum("operating"))', 'cost', RUN), 'cost'],
    ),
  ],
  'Prices and reserve': [
    chart('Power prices', 'The marginal cost of a MWh, with the commitment fixed.', 'locale', [
      over('mean("perMwh")', 'price', AREA, 'area'),
      '$tag_area',
    ]),
    chart('Water values', 'What one more Mm³ would save.', 'locale', [
      over('mean("perMm3")', 'waterValue', AREA, 'plant'),
      '$tag_plant',
    ]),
    chart(
      'Balancing cost saved so far',
      "Each schedule's balancing cost less the continuous one's, summed from the left edge.",
      'locale',
      [
        over(
          'cumulative_sum(sum("savedCost"))',
          'imbalance',
          `${AREA} AND "schedule" != 'continuous'`,
          'schedule',
        ),
        'against $tag_schedule',
      ],
    ).noValue('no balancing prices'),
    chart('Reserve', 'Held and required.', MW, [
      over(
        each('min', {
          upMw: 'up',
          requiredUpMw: 'up required',
          downMw: 'down',
          requiredDownMw: 'down required',
        }),
        'reserve',
        AREA,
        'area',
      ),
      '$tag_area $col',
    ]).noValue('none required'),
    chart('Reserve products', 'Held and required.', MW, [
      over(each('min', { mw: 'held', requiredMw: 'required' }), 'reserveProduct', RUN, 'product'),
      '$tag_product $col',
    ]).noValue('none required'),
    chart('Reserve prices', 'The marginal cost of holding one MW of each product for an hour.', 'locale', [
      over('mean("pricePerMwh")', 'reserveProduct', RUN, 'product'),
      '$tag_product',
    ]).noValue('none required'),
    chart('Reserve called', 'Of each product.', MW, [
      over('mean("calledMw")', 'reserveProduct', RUN, 'product'),
      '$tag_product',
    ]).noValue('none required'),
    chart(
      'Left after calling reserve',
      "The mean size of each schedule's imbalance that its reserve did not cover.",
      MW,
      imbalanceSize('uncoveredMw'),
    ).noValue('reserve is not called'),
    bars(
      chart('Soft limits broken', "By how much, in the limit's own unit.", 'none', [
        over('max("worst")', 'breach', RUN, 'subject', 'limit'),
        '$tag_subject $tag_limit',
      ]),
    )
      .span(24)
      .noValue('none'),
  ],
  'Markets, head, and what varies': [
    chart('Market prices', 'Per MWh, without the spread.', 'locale', [
      over('mean("pricePerMwh")', 'market', AREA, 'market'),
      '$tag_market',
    ]).noValue('no market'),
    chart('Trade', 'Purchases are above zero, and sales below.', MW, [
      meansOf({ bought: above('"mw"'), sold: below('"mw"') }, 'market', AREA, 'market'),
      '$tag_market $col',
    ]).noValue('no market'),
    chart('Head', 'From the reservoir to the tailwater, before losses.', 'suffix: m', [
      over('mean("headM")', 'reservoir', AREA, 'plant'),
      '$tag_plant',
    ]).noValue('constant'),
    chart(
      'Water beyond the plan so far',
      "What the turbines' true curves took beyond the planned, summed from the left edge.",
      'suffix: Mm³',
      [over('cumulative_sum(sum("curveErrorMm3"))', 'reservoir', AREA, 'plant'), '$tag_plant'],
    ).noValue('none'),
    chart('Limits and costs that vary', 'Each in its own unit.', 'none', [
      over('mean("value")', 'varying', RUN, 'subject', 'key'),
      '$tag_subject $tag_key',
    ])
      .span(24)
      .noValue('none'),
  ],
  'Look-ahead plan, stored once an hour': [
    dispatch(
      'Planned dispatch',
      'Choose a time that reaches into the future to see all of it.',
      'id',
      latestPlan,
    ),
    chart(
      'Planned load and cable flow',
      'The fitted forecast of each area, and the flow on each cable.',
      MW,
      [latestPlan(`${AREA} AND "kind" = 'load'`), '$tag_id load'],
      [latestPlan(`${RUN} AND "kind" = 'cable'`), '$tag_id flow'],
    ),
  ],
  'Data and solver': [
    chart('Age of the last usable sample', 'Zero while samples come and are not frozen.', 'm', [
      over('max("ageMinutes")', 'quality', RUN, 'series'),
      '$tag_series',
    ]).span(8),
    bars(
      chart('Samples filled or flagged', 'By series. A frozen sample is filled too.', 'none', [
        over(
          `${each('sum', { filled: 'filled', spike: 'spikes' })}, count("frozenMinutes") AS "frozen"`,
          'quality',
          RUN,
          'series',
        ),
        '$tag_series $col',
      ]),
    ).span(8),
    bars(
      chart('Troubled messages', 'Rejected ones are on the dead-letter subject. A replay has none.', 'none', [
        over(
          each('sum', { rejected: 'rejected', late: 'late', corrected: 'corrected', repeated: 'repeated' }),
          'intake',
          RUN,
        ),
        '$col',
      ]),
    )
      .span(8)
      .noValue('none'),
    bars(
      chart('Fallbacks and timeouts', 'A fallback kept the previous plan.', 'none', [
        over(each('sum', { fallback: 'fallbacks', timedOut: 'timeouts' }), 'step', RUN),
        '$col',
      ]),
    ),
    chart('Time per step', 'The slowest in each interval.', 's', [
      over('max("seconds")', 'timing', RUN),
      'seconds',
    ]).min(0),
  ],
};

export function dashboard(): Dashboard {
  const built = new DashboardBuilder('Hydrotwin')
    .uid('hydrotwin')
    .tags(['hydrotwin'])
    .time({ from: 'now/d', to: 'now/d' })
    .refresh('1m')
    .tooltip(DashboardCursorSync.Crosshair)
    .withVariable(variable('scenario', 'Scenario', []))
    .withVariable(variable('run', 'Run', ['scenario']).current({ text: 'live', value: 'live' }))
    .withVariable(
      variable('area', 'Area', ['scenario', 'run'])
        .multi(true)
        .includeAll(true)
        .current({ text: 'All', value: '$__all' }),
    );
  let id = 0;
  for (const [title, panels] of Object.entries(ROWS)) {
    built.withRow(new RowBuilder(title).id(++id));
    for (const panel of panels) built.withPanel(panel.id(++id));
  }
  return built.build();
}
