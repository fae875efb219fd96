// What a network holds beyond what becomes the system.
import { InputError } from '../../support/errors.js';
import { rounded } from '../../support/numbers.js';
import { NO_DIFFERENCE } from '../common/assumptions.js';
import { ATTRIBUTES, attributesOf, IDLE, type List, RESULTS, TEXTS } from './attributes.js';
import type { Network } from './network.js';
import { numberIn, type Source } from './source.js';

/** PyPSA's optimisation does not read these. */
const IDLE_TABLES = ['carriers', 'sub_networks', 'shapes', 'shunt_impedances'];
const POWER = ['', 'AC', 'DC'];
const KNOWN_VERSION = [1, 1];

/** Refuses the networks that stand for several runs. */
export function checkSingle({ path, attributes, snapshots, tables }: Source): void {
  const periods = new Set(snapshots.get('period'));
  if (
    periods.size > 0 ||
    numberIn(attributes.get('_multi_invest') ?? 0) === 1 ||
    tables.get('investment_periods')?.names.length
  )
    throw new InputError(
      `${path}: has investment periods, but the twin makes no investment; export one period as a network of its own`,
    );
  if (tables.get('scenarios')?.names.length)
    throw new InputError(`${path}: has stochastic scenarios; export one of them, with n.get_scenario`);
}

function isNewer({ attributes }: Source): boolean {
  const [major, minor] = String(attributes.get('pypsa_version')).split('.').map(Number);
  return major > KNOWN_VERSION[0] || (major === KNOWN_VERSION[0] && minor > KNOWN_VERSION[1]);
}

function listAttributes(network: Network, list: List): void {
  const { source, unused } = network;
  const table = source.tables.get(list);
  if (!table || table.names.length === 0) return;
  const { used, lost = {} } = attributesOf(list);
  for (const key of new Set([...table.columns.keys(), ...table.series.keys()])) {
    if (Object.hasOwn(used, key) || TEXTS.includes(key)) continue;
    if (Object.hasOwn(lost, key)) {
      const [usual, effect] = lost[key];
      for (const own of network.all(list)) {
        const values = network.inPeriod(key.endsWith('_set') ? own.setPoints(key) : own.values(key));
        if (own.flag('active') && values.some((value) => value !== usual && !Object.is(value, usual)))
          own.lose(key, effect);
      }
      continue;
    }
    const isKnown = [...IDLE, ...RESULTS].includes(key) || /^(mu_|(bus|efficiency|p)\d+$)/.test(key);
    const matters = !isKnown && isNewer(source);
    const reason = matters
      ? `it is unknown, and may be new since PyPSA ${KNOWN_VERSION.join('.')}`
      : NO_DIFFERENCE;
    unused.push({ element: 'all', type: list, key, reason, matters });
  }
}

function listConstraints(network: Network): void {
  for (const limit of network.all('global_constraints')) {
    const kind = limit.text('type') || 'primary_energy';
    if (/expansion/.test(kind)) {
      limit.skip('it limits investment');
      continue;
    }
    const price = Math.abs(limit.number('mu'));
    const what = `the twin has no limit on ${kind === 'primary_energy' ? limit.text('carrier_attribute') || 'co2_emissions' : kind}`;
    const known = price > 0 ? `; in PyPSA's optimum it was binding, at a price of ${rounded(price, 2)}` : '';
    limit.lose(undefined, `${what}, so a plan may pass it, at a lower cost${known}`);
  }
}

export function listPassedOver(network: Network): void {
  for (const list of [
    'buses',
    'loads',
    'generators',
    'lines',
    'transformers',
    'links',
    'storage_units',
    'stores',
  ] as const)
    listAttributes(network, list);
  listConstraints(network);
  for (const bus of network.buses.values())
    if (!POWER.includes(bus.text('carrier')))
      bus.lose(
        'carrier',
        'every bus is an area of power here, so the optimum is the same, but the imbalance counts this carrier too',
      );
  for (const [type, { names, series }] of network.source.tables) {
    if (Object.hasOwn(ATTRIBUTES, type) || names.length + series.size === 0) continue;
    const matters = !IDLE_TABLES.includes(type);
    const reason = matters
      ? 'this kind of component is unknown, so the cost may differ either way'
      : NO_DIFFERENCE;
    network.unused.push({ element: `all ${names.length}`, type, reason, matters });
  }
}
