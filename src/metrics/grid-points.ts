// Lines, frequency and the hour shift, in InfluxDB. Users' queries depend on these names.

import type { Point } from '@influxdata/influxdb-client';
import { minuteRows } from '../results/grid.js';
import { clockPlace, sampleSizes } from '../results/hour-shift.js';
import type { Results } from '../results/results.js';
import type { System } from '../scenario/system.js';
import { mean, total } from '../support/numbers.js';
import { point } from './point.js';

/** InfluxQL can group by a tag, but not by a part of the time. Two digits sort as numbers do. */
function clockTags(time: number, timezone: string): Record<string, string> {
  const { hour, minute } = clockPlace(time, timezone);
  return { hour: String(hour).padStart(2, '0'), minute: String(minute).padStart(2, '0') };
}

export function* gridPoints(system: System, timezone: string, results: Results): Generator<Point> {
  const { imbalances, flows = [], frequency = [] } = results;
  if (system.lines.length === 0 && !system.frequency) return;
  for (const { time, schedule, mw, overloadMw } of flows)
    for (const [l, { id: line }] of system.lines.entries())
      yield point('line', time, { line, schedule }, { mw: mw[l], overloadMw: overloadMw[l] });
  for (const { time, area, schedule, ...fields } of minuteRows(frequency))
    yield point('frequency', time, { area, schedule }, fields);
  for (const { time, schedule, mw } of sampleSizes(imbalances))
    yield point('imbalanceByClock', time, { schedule, ...clockTags(time, timezone) }, { mw });
  for (const { time, area, schedule, minutes } of frequency)
    yield point(
      'frequencyByClock',
      time,
      { area, schedule, ...clockTags(time, timezone) },
      {
        sizeHz: mean(minutes.map(({ meanHz }) => Math.abs(meanHz))),
        secondsOutside: total(minutes.map(({ secondsOutside }) => secondsOutside)),
      },
    );
}
