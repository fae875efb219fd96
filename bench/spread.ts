// How much of a river day's saving is luck: the same day with changes that should make no difference.
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { seededRandom, shuffled } from '../src/support/random.js';
import { dayLoads, dayScenario, ECONOMIC, GAP, PEAKS_MW, ROLLING } from './cases.js';
import { money, percent } from './cells.js';
import { replay } from './hydrotwin.js';
import type { Part } from './part.js';

const DAY = '2019-01-24';

function ordered(order: (units: object[]) => object[]): object {
  const system = parse(readFileSync(new URL('../scenarios/nea-nidelva.yaml', import.meta.url), 'utf8'));
  return { system: { ...system, hydro: order(system.hydro), thermal: order(system.thermal) } };
}

export const spread: Part = async function* () {
  yield ['Change', 'Net saving', 'searchTolerance', 'Total cost'];
  const scaled = (factor: number): object => dayLoads(DAY, 1, [PEAKS_MW[0] * factor, PEAKS_MW[1] / factor]);
  const variants: [string, object, number][] = [
    ['None', {}, GAP],
    ['Units reversed', ordered((units) => units.toReversed()), GAP],
    ...[1, 2].map((seed): [string, object, number] => [
      'Units shuffled',
      ordered((units) => shuffled(units, seededRandom(seed))),
      GAP,
    ]),
    ['Load by a millionth', scaled(1 + 1e-6), GAP],
    ['Load by two millionths', scaled(1 + 2e-6), GAP],
    ['A tenth of the gap', {}, GAP / 10],
  ];
  const nets: number[] = [];
  let cost = 0;
  for (const [label, keys, gap] of variants) {
    const scenario = dayScenario(DAY, { ...ROLLING, ...ECONOMIC, schedules: { steps60: false }, ...keys });
    const { savings, schedules } = (await replay(scenario, { flags: ['--gap', gap] })).result;
    nets.push(savings.steps15.net);
    cost = schedules.continuous.totalCost;
    yield [label, money(savings.steps15.net), money(savings.steps15.searchTolerance), money(cost)];
  }
  yield [`The spread is ${percent((Math.max(...nets) - Math.min(...nets)) / cost)} of the cost`];
};
