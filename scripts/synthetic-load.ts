// Writes scenarios/synthetic-load.csv: `npx tsx scripts/synthetic-load.ts`. No value in it was measured.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { seededRandom } from '../src/support/random.js';
import { DAY, HOUR, isoTime, timesBetween } from '../src/support/time.js';

const SEED = 2020;
const FIRST = Date.parse('2024-01-08T00:00+01:00');
const DAYS = 10;

/** A bell over the day's hours that wraps around midnight. */
function bell(hour: number, centre: number, width: number): number {
  const apart = Math.min(Math.abs(hour - centre), 24 - Math.abs(hour - centre));
  return Math.exp(-((apart / width) ** 2));
}

/** Noise of the given spread that forgets itself over `memory` samples. */
function drift(random: () => number, spread: number, memory: number): () => number {
  const kept = Math.exp(-1 / memory);
  let value = 0;
  return () => {
    const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    value = kept * value + spread * Math.sqrt(1 - kept ** 2) * normal;
    return value;
  };
}

export function syntheticLoad(): string {
  const random = seededRandom(SEED);
  const [weather, industry, cloud, flicker] = [
    drift(random, 10, 200),
    drift(random, 6, 3),
    drift(random, 0.12, 100),
    drift(random, 1.2, 24),
  ];
  const rows = timesBetween(FIRST, FIRST + DAYS * DAY).map((time) => {
    const hour = ((time - FIRST) % DAY) / HOUR;
    const hydro =
      290 +
      75 * bell(hour, 8, 2) +
      60 * bell(hour, 12.5, 3.5) +
      125 * bell(hour, 18, 3) +
      weather() +
      industry();
    const solar = 62 * (1 + cloud()) * bell(hour, 12, 3);
    const thermal = 108 + 26 * bell(hour, 7, 2) + 48 * bell(hour, 18.5, 3) - solar + flicker();
    return `${isoTime(time)},${hydro.toFixed(1)},${thermal.toFixed(1)}\n`;
  });
  return `# Synthetic load in MW from scripts/synthetic-load.ts with seed ${SEED}. Not measured.\ntime,hydro,thermal\n${rows.join('')}`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(new URL('../scenarios/synthetic-load.csv', import.meta.url), syntheticLoad());
}
