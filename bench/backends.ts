// The two builds of HiGHS, and `auto`'s choice between them.
import type { BackendChoice } from '../src/solver/backend.js';
import { ALONE, dayScenario, GAP, ROLLING } from './cases.js';
import { inUnits, money, peak, percent } from './cells.js';
import { NO_ADDON, replay, type Settings, solve } from './hydrotwin.js';
import type { Measured } from './measure.js';
import { type Part, row } from './part.js';
import { plainRts } from './rts-plain.js';

const BACKENDS: readonly BackendChoice[] = ['wasm', 'addon', 'auto'];
/** In L. */
const PATIENCE = 400;

type Work = (settings: Settings) => Promise<Measured<{ readonly cost: number; readonly gap: number | null }>>;

const plan: Work = async (settings) => {
  const run = await solve(plainRts(ALONE), { ...settings, flags: ['--gap', GAP] });
  return { ...run, result: { cost: run.result.objective, gap: run.result.gap } };
};

const evening: Work = async (settings) => {
  const span = { start: '2019-01-15T15:00', end: '2019-01-15T21:00' };
  const run = await replay(dayScenario('2019-01-15', { ...ROLLING, ...span }), settings);
  return { ...run, result: { cost: run.result.cost, gap: run.result.worstGap } };
};

export const backends: Part = async function* (bench) {
  yield ['Work', 'Back end', 'Time', 'Against `wasm`', 'Cost', 'Worst gap', 'Memory'];
  const works = { 'RTS-GMLC, a cold plan': plan, 'Nea-Nidelva, six hours with both step schedules': evening };
  for (const [name, work] of Object.entries(works)) {
    let wasm: number | undefined;
    for (const backend of BACKENDS) {
      yield row([name, `\`${backend}\``], async () => {
        if (backend !== 'wasm' && !bench.addon) return [NO_ADDON];
        const { result, seconds, megabytes } = await work({ backend, patience: PATIENCE * bench.unit });
        if (backend === 'wasm') wasm = seconds;
        return [
          inUnits(bench, seconds),
          wasm === undefined ? 'not measured' : (seconds / wasm).toFixed(2),
          money(result.cost),
          percent(result.gap),
          peak(megabytes),
        ];
      });
    }
  }
};
