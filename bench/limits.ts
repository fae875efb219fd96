// How time and memory grow with the size of an input, and what it costs to refuse one beyond the limits.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SECOND } from '../src/support/time.js';
import { WORK } from './cases.js';
import { MAIN } from './hydrotwin.js';
import {
  csv,
  cuts,
  type Input,
  json,
  jules,
  loadWorkbook,
  marketDocument,
  plan,
  planText,
  REFUSED,
  reservoirs,
  scenario,
  series,
  shop,
} from './large-inputs.js';
import { type Part, row } from './part.js';

/** The 5-minute rows of a tenth of a year. */
const ROWS = 10_512;
/** Makes the command write its own status as it ends. That holds its true peak of memory, which samples would miss. */
const TELL_STATUS = `data:text/javascript,import { readFileSync, writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, readFileSync('/proc/self/status')));`;

/** Each input at `times` its usual size. */
const GROWING: Record<string, (times: number) => Input> = {
  'A system of 100 reservoirs': (times) => scenario(reservoirs(100 * times)),
  'Cuts for 60 days': (times) => cuts(60 * times),
  'A SHOP series of 8,760 stamps': (times) => shop(1, 8760 * times),
  'A SHOP case of 4 hourly years': (times) => shop(4 * times, 8760),
  'A SHOP case of 30 plants': (times) => shop(30 * times, 24),
  'A JulES data set of 30 lakes and 365 dates': (times) => jules(30 * times, 365 * times),
  'A plan of 36 days': (times) => plan(planText(ROWS * times)),
  'A table of 36 days and 10 columns': (times) => series(csv(ROWS * times, 10)),
  'A table of a day and 1,000 columns': (times) => series(csv(288, 1000 * times)),
  'A workbook of 36 days': (times) => series(loadWorkbook(ROWS * times)),
  'JSON of 36 days': (times) => series(json(ROWS * times)),
  "ENTSO-E's XML of 110 days": (times) => series(marketDocument(110 * times), 'quantity'),
};

interface Cost {
  readonly seconds: number;
  readonly megabytes: number;
}

/** Runs the command, which must either succeed or name a limit. */
function costOf({ files, args }: Input, outcome: 'read' | 'refused'): Cost {
  const cwd = mkdtempSync(join(WORK, 'limits-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const began = performance.now();
  const { status, signal, output } = spawnSync(process.execPath, ['--import', TELL_STATUS, MAIN, ...args], {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    timeout: 60 * SECOND,
    killSignal: 'SIGKILL',
  });
  const seconds = (performance.now() - began) / SECOND;
  rmSync(cwd, { recursive: true });
  const [, , stderr, ownStatus] = output.map(String);
  if (outcome === 'read' ? status !== 0 : status !== 2 || !stderr.includes('limit'))
    throw new Error(`ended with ${status ?? signal}: ${stderr}`);
  return { seconds, megabytes: Number(/VmHWM:\s*(\d+)/.exec(ownStatus)?.[1]) * 1024e-6 };
}

const shown = ({ seconds, megabytes }: Cost): string => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;

/** A ratio of up to 10 is in proportion. */
export const growth: Part = async function* () {
  yield ['Input', 'Usual size', 'Ten times that', 'Ratio of time', 'Ratio of memory'];
  yield ['An empty scenario', shown(costOf(scenario(''), 'read'))];
  for (const [label, input] of Object.entries(GROWING))
    yield await row([label], async () => {
      const [usual, large] = [1, 10].map((times) => costOf(input(times), 'read'));
      const ratio = (key: keyof Cost): string => (large[key] / usual[key]).toFixed(1);
      return [shown(usual), shown(large), ratio('seconds'), ratio('megabytes')];
    });
};

export const refusals: Part = async function* () {
  yield ['Input', 'Refused in'];
  for (const [label, input] of Object.entries(REFUSED))
    yield await row([label], async () => [shown(costOf(input(), 'refused'))]);
};
