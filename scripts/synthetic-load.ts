// Writes scenarios/synthetic-load.csv and scenarios/nordic-load.csv: `npx tsx scripts/synthetic-load.ts`. No value in them was measured.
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

/** Per area: its load at night, what the day adds, and the hour at which the morning's rise is half done. */
const NORDIC_AREAS = {
  norway: [15_500, 3000, 6.9],
  sweden: [16_000, 4600, 6.5],
  finland: [10_200, 1500, 5.6],
  zealand: [1350, 750, 6.7],
} as const;
const NORDIC_DAYS = 4;
/** By hour of the day: the price beyond the cables. */
const CONTINENT_PRICES = [
  34, 32, 31, 31, 33, 41, 62, 88, 96, 84, 70, 62, 58, 58, 62, 70, 84, 98, 94, 80, 66, 54, 46, 38,
];

export function nordicLoad(): string {
  const random = seededRandom(SEED);
  const areas = Object.values(NORDIC_AREAS).map(([nightMw, dayMw, wakes]) => {
    const noise = drift(random, 0.002 * nightMw, 24);
    const rise = (hour: number, middle: number, width: number): number =>
      1 / (1 + Math.exp((middle - hour) / width));
    return (hour: number): number =>
      nightMw +
      dayMw * (rise(hour, wakes, 0.7) - rise(hour, wakes + 14.5, 0.6) + 0.12 * bell(hour, 17.5, 2)) +
      noise();
  });
  const rows = timesBetween(FIRST, FIRST + NORDIC_DAYS * DAY).map((time) => {
    const hour = ((time - FIRST) % DAY) / HOUR;
    return `${isoTime(time)},${areas.map((loadAt) => loadAt(hour).toFixed(0))},${CONTINENT_PRICES[Math.floor(hour)]}\n`;
  });
  return `# Made-up load and price from scripts/synthetic-load.ts with seed ${SEED}. Not measured.\ntime,${Object.keys(NORDIC_AREAS)},price\n${rows.join('')}`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(new URL('../scenarios/synthetic-load.csv', import.meta.url), syntheticLoad());
  writeFileSync(new URL('../scenarios/nordic-load.csv', import.meta.url), nordicLoad());
}
