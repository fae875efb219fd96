// The files that a new user starts from. A comment that begins with `#:` is an option that works once that is removed.
import { seededRandom } from '../support/random.js';
import { DAY, HOUR, isoTime, timesBetween } from '../support/time.js';
import { schemaLine } from './schema-line.js';

export const SCENARIO = `${schemaLine('scenario')}
# A morning in a small valley. The load is made up, so the figures say nothing of any real grid.
# Units are in the key names, and paths are relative to this file.
# Remove a leading "#: " to try an option. \`hydrotwin check\` says what is wrong, and how it read each series.
version: 1
name: valley # used in NATS subjects and InfluxDB tags
system: system.yaml # or write the system here

timezone: Europe/Oslo # times without an offset are read in it
start: 2024-01-15T06:00
end: 2024-01-15T09:00 # exclusive; load.csv also has the rest of this day and the next

horizon:
  hours: 24 # how far each plan reaches
  stepMinutes: 60 # a plan is one cubic for each step
  fine: { stepMinutes: 15, hours: 2 } # shorter steps at the front
replanMinutes: 5

# learned: from the samples so far. given: the operator's own. perfect: reads the future.
forecast: learned

# What a MWh of imbalance costs beyond the price of energy, where load is above supply and where it is below.
balancing: { upPerMwh: 30, downPerMwh: 20 }
#: tracking: economic # plans follow the load only where that is worth it
#: delivery: instant # machines jump to their set-points, as in the paper

# The curves are compared with hourly and 15-minute steps, and with any schedule that you add.
#: schedules:
#:   early: { shape: steps, stepMinutes: 60, leadMinutes: 60 }

# A series in MW for each area. \`file\` may be a path, a glob or a list, of CSV, .xlsx, .zip or .gz.
load:
  valley: { file: load.csv, column: valley }
  town:
    file: load.csv
    column: town
    #: peakMw: 70 # scales the highest load from start to end to this

# A series in m³/s replaces a plant's constant inflow.
#: inflow:
#:   lake: { file: load.csv, column: river }
`;

export const SYSTEM = `${schemaLine('system')}
# Two plants on one river, tied by a cable to a town with a gas turbine. Money is in any one currency.
areas:
  - id: valley
  - id: town

cables:
  - { id: link, from: valley, to: town, maxMw: 30, rampMwPerMin: 5 } # it carries power either way

thermal:
  - id: gas
    area: town
    minMw: 10 # while running
    maxMw: 80
    costPerMwh: 60
    startupCost: 400
    startMinutes: 15 # from zero up to minMw
    stopMinutes: 10
    rampUpMwPerMin: 1
    rampDownMwPerMin: 1
    #: minUpMinutes: 120
    #: initial: { on: true, mw: 20 } # without it, the first plan chooses

hydro:
  - id: lake
    area: valley
    minMw: 12
    maxMw: 68
    startMinutes: 5
    stopMinutes: 5
    startupCost: 150
    segments: # the PQ curve from zero up: 40 m³/s give 48 MW, and the next 20 give 20 more
      - { maxM3s: 40, mwPerM3s: 1.2 }
      - { maxM3s: 20, mwPerM3s: 1.0 }
    maxMm3: 80
    initialMm3: 50
    inflowM3s: 12
    dischargeTo: pond # water with no such key leaves the system
    spillTo: pond
  - id: pond
    area: valley
    minMw: 6
    maxMw: 35
    startMinutes: 5
    stopMinutes: 5
    startupCost: 80
    segments:
      - { maxM3s: 70, mwPerM3s: 0.5 }
    maxMm3: 2
    initialMm3: 1
    inflowM3s: 3

penalties:
  spillPerMm3: 200

# What water is worth after the horizon: the future cost is at least constant − Σ value × final volume.
# One Mm³ through a plant of 1 MW per m³/s gives 278 MWh, so these values price the water at about 45 per MWh.
cuts:
  - constant: 1712400
    waterValuePerMm3: { lake: 21250, pond: 6200 }
`;

const FIRST = Date.parse('2024-01-08T00:00+01:00');
const DAYS = 10;

/** A week of history for the forecast, the scenario's day, and enough after it for any plan. */
export function starterSeries(): string {
  const random = seededRandom(1);
  const rows = timesBetween(FIRST, FIRST + DAYS * DAY).map((time) => {
    const wave = (periodHours: number, peakHour: number): number =>
      Math.cos((2 * Math.PI * ((time - FIRST) / HOUR - peakHour)) / periodHours);
    const valley = 42 + 9 * wave(24, 14) + 5 * wave(12, 8) + 1.5 * wave(61, 0) + random();
    const town = 52 + 13 * wave(24, 15) + 8 * wave(12, 7.5) + 2 * wave(83, 20) + random();
    const river = 12 + 2 * wave(130, 40);
    return `${[isoTime(time), ...[valley, town, river].map((value) => value.toFixed(2))].join()}\n`;
  });
  return `# Made-up load in MW and inflow in m3/s: the means over the five minutes from each time.\ntime,valley,town,river\n${rows.join('')}`;
}
