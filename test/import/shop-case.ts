// A small case in the form of SHOP's.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { check } from '../../src/commands/check.js';
import { importWatercourse } from '../../src/import/import.js';
import { loadScenario } from '../../src/scenario/load.js';
import { scratch, writeFiles } from '../support/files.js';

/** Values from each of these hours on. */
export const txy = (values) =>
  Object.fromEntries(
    Object.entries(typeof values === 'object' ? values : { 0: values }).map(([hour, value]) => [
      `2024-01-15 ${String(Math.floor(Number(hour))).padStart(2, '0')}:${Number(hour) % 1 ? 30 : '00'}:00`,
      value,
    ]),
  );
export const xy = (x, y, ref = 0) => ({ ref, x, y });
export const link = (from, to, keys = {}) => ({ from, to, ...keys });

export const reservoir = (lrl, keys = {}) => ({
  ...{ max_vol: 100, lrl, hrl: lrl + 10, start_head: lrl + 5 },
  vol_head: xy([0, 100], [lrl, lrl + 10]),
  ...keys,
});
export const generator = (keys = {}) => ({
  ...{ penstock: 1, p_min: 20, p_max: 40, startcost: txy(10) },
  gen_eff_curve: xy([0, 40], [100, 100]),
  turb_eff_curves: [xy([10, 60], [90, 90], 100)],
  ...keys,
});

/** One plant of 100 m, whose water is worth 40 per MWh, over four hours of which the last two pay more. */
export const shopCase = () => ({
  time: { starttime: '2024-01-15 00:00:00', endtime: '2024-01-15 04:00:00', timeunit: 'hour' },
  model: {
    reservoir: { Lake: reservoir(195, { inflow: txy({ 0: 10, 1.5: 20 }), energy_value_input: 40 }) },
    plant: { Plant: { outlet_line: 100, main_loss: [0], penstock_loss: [0] } },
    generator: { G1: generator() },
    market: {
      1: {
        sale_price: txy({ 0: 29, 2: 59 }),
        buy_price: txy({ 0: 31, 2: 61 }),
        max_sale: txy(999),
        max_buy: txy(0),
      },
    },
  },
  connections: [link('Lake', 'Plant'), link('G1', 'Plant')],
  commands: ['start sim 3'],
});

export function writeShopCase(change = () => undefined) {
  const own = shopCase();
  change(own);
  return join(writeFiles({ 'river.yaml': own }), 'river.yaml');
}

/** Imports and checks a case. `lost` is what the import says may change the result. */
export function read(source, options = {}) {
  const summary = importWatercourse(source, { out: scratch(), ...options });
  const text = (name) => readFileSync(join(dirname(summary.file), name), 'utf8');
  const [system, keys] = ['system.yaml', 'scenario.yaml'].map((name) => parse(text(name)));
  const loaded = loadScenario(summary.scenario);
  expect(check(loaded).valid).toBe(true);
  const module = (id) => system.hydro.find((own) => own.id === id);
  const lost = summary.unused
    .filter(({ matters }) => matters)
    .map(({ element, key }) => [element, key].join(' ').trim());
  return { ...summary, system, keys, loaded, module, lost, series: text('series.csv') };
}
export const imported = (change = undefined, options = {}) => read(writeShopCase(change), options);
