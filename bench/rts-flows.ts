// PLEXOS's published generation through Hydrotwin's load flow, beside the flows that PLEXOS published.
import { readTable } from '../src/import/rts/source.js';
import { loadScenario } from '../src/scenario/load.js';
import { topologyOf } from '../src/scenario/topology.js';
import { loadFlow } from '../src/simulator/grid/load-flow.js';
import { readAllSeries, samplesOf } from '../src/streams/files/series.js';
import { mean, total } from '../src/support/numbers.js';
import { HOUR, SAMPLE } from '../src/support/time.js';
import type { Part } from './part.js';
import { importRts, PLEXOS_DAYS, published, RTS_DATA } from './rts.js';

/** PLEXOS's name for the one DC branch. */
const DC_BRANCH = '113_316_1';

/** By line: our flow less PLEXOS's, in each hour. */
export function flowDifferences(): Map<string, number[]> {
  const scenario = loadScenario(importRts({ ...PLEXOS_DAYS, dayAhead: true, network: true }).scenario);
  const { system, start } = scenario;
  const [generation, flows] = [published('allTX', 'generation'), published('allTX', 'flow')];
  const dcMw = flows.get(DC_BRANCH) as number[];
  const end = start + dcMw.length * HOUR;
  const loads = readAllSeries(scenario, start, end).flatMap((own) => (own?.spec.kind === 'load' ? own : []));
  const loadMw = new Map(loads.map((own) => [own.spec.id, samplesOf(scenario, own, start, end)]));
  const busOf = new Map(
    readTable(RTS_DATA, 'gen').map((row) => [row.text('GEN UID'), `bus${row.text('Bus ID')}`]),
  );
  const [{ from, to }] = system.cables;
  const ours = dcMw.map((cableMw, hour) => {
    const exportsMw = system.areas.map(
      ({ id }) =>
        total([...generation].map(([unit, mw]) => (busOf.get(unit) === id ? mw[hour] : 0))) -
        (loadMw.get(id)?.[(hour * HOUR) / SAMPLE] ?? 0) +
        cableMw * (Number(id === to) - Number(id === from)),
    );
    return loadFlow(system, topologyOf(system), exportsMw);
  });
  return new Map(
    system.lines.map(({ id }, l) => [id, (flows.get(id) as number[]).map((mw, hour) => ours[hour][l] - mw)]),
  );
}

export const rtsFlows: Part = async function* () {
  const sizes = [...flowDifferences()].map(([id, own]) => ({ id, mw: own.map(Math.abs) }));
  const [worst] = sizes.toSorted((a, b) => Math.max(...b.mw) - Math.max(...a.mw));
  yield ['Lines', 'Hours', 'Mean difference, MW', 'Largest, MW', 'On'];
  yield [
    String(sizes.length),
    String(worst.mw.length),
    mean(sizes.flatMap(({ mw }) => mw)).toFixed(4),
    Math.max(...worst.mw).toFixed(4),
    worst.id,
  ];
};
