import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { HOUR, isoTime, timesBetween } from '../src/support/time.js';

const START = Date.UTC(2024, 0, 15);
/** The hours in which the load's meter is frozen. */
const FROZEN = { from: 20, to: 26 };

function loadAt(hour: number): number {
  const read = hour >= FROZEN.from && hour < FROZEN.to ? FROZEN.from : hour;
  return 90 + 30 * Math.sin(read / 2) + Math.sin(50 * read);
}

/** A small system that plans in a moment, so that most of the twin's time goes to its servers. */
export function soakScenario(folder: string, hours: number): string {
  const rows = timesBetween(START - 24 * HOUR, START + hours * HOUR).map((time) => {
    const hour = (time - START) / HOUR;
    return `${isoTime(time)},${loadAt(hour)},${40 + 10 * Math.sin(hour)}`;
  });
  writeFileSync(join(folder, 'series.csv'), ['time,load,inflow', ...rows].join('\n'));
  const scenario = {
    version: 1,
    name: 'soak',
    start: isoTime(START),
    end: isoTime(START + hours * HOUR),
    horizon: { hours: 3 },
    system: {
      areas: [{ id: 'town' }],
      thermal: [
        {
          id: 'gas',
          area: 'town',
          minMw: 5,
          maxMw: 150,
          costPerMwh: 50,
          rampUpMwPerMin: 5,
          rampDownMwPerMin: 5,
        },
      ],
      hydro: [
        {
          id: 'lake',
          area: 'town',
          maxMm3: 20,
          initialMm3: 10,
          maxMw: 60,
          segments: [{ maxM3s: 60, mwPerM3s: 1 }],
        },
      ],
      cuts: [{ constant: 200_000, waterValuePerMm3: { lake: 6000 } }],
    },
    load: { town: { file: 'series.csv', column: 'load' } },
    inflow: { lake: { file: 'series.csv', column: 'inflow' } },
  };
  writeFileSync(join(folder, 'scenario.yaml'), stringify(scenario));
  return join(folder, 'scenario.yaml');
}
