// Storage units and stores become batteries.
import { HOUR, isoTime } from '../../support/time.js';
import { tidy } from '../common/units.js';
import { type Draft, type Entry, highest, limited, lowest, timesSize, unlessZero } from './draft.js';
import type { Component } from './network.js';

type Battery = Entry<'batteries'>;

/** What it must hold as each row ends. */
interface Levels {
  readonly leastMwh: readonly number[];
  readonly mostMwh: readonly number[];
  readonly setMwh: readonly number[];
}

/** The limits that are tighter than the battery's own, at the end of each snapshot. */
function targetsOf(
  { network }: Draft,
  { leastMwh, mostMwh, setMwh }: Levels,
  minMwh: number,
  maxMwh: number,
): Battery['targets'] {
  const { times, positions, step } = network.timeline;
  const targets = network.inPeriod(times).flatMap((time, n) => {
    const [least, most] = [leastMwh, mostMwh].map((own) =>
      tidy(Number.isNaN(setMwh[n]) ? own[n] : setMwh[n]),
    );
    const limits = { ...(least > minMwh && { minMwh: least }), ...(most < maxMwh && { maxMwh: most }) };
    const ends = positions[n + 1] !== positions[n] || time + step === network.timeline.end;
    return ends && Object.keys(limits).length > 0 ? { time: isoTime(time + step), ...limits } : [];
  });
  return targets.length > 0 ? targets : undefined;
}

/** The keys of what it holds. PyPSA takes no standing loss in the first snapshot, so it opens with that much more here. */
function energyOf(
  draft: Draft,
  unit: Component,
  [initialKey, cyclicKey]: readonly string[],
  levels: Levels,
  shiftMwh = 0,
): Pick<Battery, 'maxMwh'> & Partial<Battery> {
  const [minMwh, maxMwh] = [tidy(lowest(levels.leastMwh)), tidy(highest(levels.mostMwh))];
  const loss = unit.steady('standing_loss');
  const common = {
    ...{ ...unlessZero('minMwh', minMwh), maxMwh, ...unlessZero('standingLossPerHour', loss) },
    targets: targetsOf(draft, levels, minMwh, maxMwh),
  };
  if (unit.flag(cyclicKey)) return { ...common, cyclic: true };
  const stated = unit.number(initialKey) + shiftMwh;
  const opening = tidy(stated / (1 - loss) ** (draft.network.timeline.step / HOUR));
  if (opening !== tidy(stated))
    draft.network.assumeOnce(
      'initialMwh',
      'raised by its first standing loss',
      'PyPSA takes none in the first snapshot',
    );
  if (opening > maxMwh || opening < 0)
    unit.lose(
      initialKey,
      'with its first standing loss it does not fit, so the battery opens at its limit, and the cost may be a little higher',
    );
  return { ...common, initialMwh: Math.max(0, Math.min(maxMwh, opening)), finalMwh: minMwh };
}

function placeOf(unit: Component): Pick<Battery, 'area' | 'carrier'> {
  if (unit.number('sign') !== 1)
    throw unit.fault('has a sign other than 1, which the twin cannot express; give it in MW');
  return { area: unit.bus().name, ...unlessZero('carrier', unit.text('carrier')) };
}

export function addStorageUnit(draft: Draft, unit: Component): void {
  const size = unit.size('p_nom');
  if (tidy(size) === 0) return void unit.skip('it has no capacity');
  const [maxMw, maxChargeMw] = timesSize(size, [unit.steady('p_max_pu'), -unit.steady('p_min_pu')]).map(tidy);
  if (maxChargeMw < 0) unit.lose('p_min_pu', 'a battery has no least output, so the cost may be lower');
  const [charging, discharging] = ['efficiency_store', 'efficiency_dispatch'].map((key) => unit.steady(key));
  const zeros = draft.network.timeline.times.map(() => 0);
  const mostMwh = zeros.map(() => limited(size * unit.number('max_hours')));
  const [id, place] = [draft.idIn('batteries', unit.name, 'storage unit'), placeOf(unit)];
  // PyPSA's reservoirs without pumps have an efficiency of 0 for storing.
  const charges = charging > 0 && maxChargeMw > 0;
  const cost = tidy(unit.steady('marginal_cost'));
  if (cost < 0 && charges)
    unit.lose('marginal_cost', 'it is negative and counts as 0, since cycling would earn money');
  draft.lists.batteries.push({
    ...{ id, ...place, maxMw, maxChargeMw: charges ? maxChargeMw : 0 },
    ...energyOf(draft, unit, ['state_of_charge_initial', 'cyclic_state_of_charge'], {
      ...{ leastMwh: zeros, mostMwh, setMwh: unit.setPoints('state_of_charge_set') },
    }),
    ...(charges && charging !== 1 && { chargeEfficiency: charging }),
    ...(discharging !== 1 && { dischargeEfficiency: discharging }),
    ...(cost > 0 && { costPerMwh: cost }),
    ...(cost < 0 && !charges && { costPerMwh: cost, chargeCostPerMwh: -cost }),
  });
  const inflowMw = unit.values('inflow');
  if (lowest(inflowMw) < 0)
    unit.lose('inflow', 'where it is negative it counts as 0, so the cost may be lower');
  draft.addFarm(
    `${unit.name} inflow`,
    'storage unit',
    inflowMw.map((mw) => Math.max(0, mw)),
    {
      ...{ area: place.area, charges: id },
      ...unlessZero('curtailmentCostPerMwh', tidy(unit.steady('spill_cost'))),
    },
  );
}

/** A store has no limit on its power, so it may fill or empty within any row. */
export function addStore(draft: Draft, unit: Component): void {
  const size = unit.size('e_nom');
  if (tidy(size) === 0) return void unit.skip('it has no capacity');
  const [least, most] = ['e_min_pu', 'e_max_pu'].map((key) => timesSize(size, unit.values(key)));
  const shiftMwh = Math.max(0, -lowest(least));
  if (shiftMwh > 0) {
    draft.network.assumeOnce(
      'stores that go below zero',
      'counted from their lowest level',
      'a battery holds no less than 0',
    );
    if (unit.steady('standing_loss') > 0)
      unit.lose('standing_loss', 'it is taken of all above the lowest level, so the cost may be higher');
  }
  const [leastMwh, mostMwh, setMwh] = [least, most, unit.setPoints('e_set')].map((own) =>
    own.map((mwh) => mwh + shiftMwh),
  );
  const energy = energyOf(draft, unit, ['e_initial', 'e_cyclic'], { leastMwh, mostMwh, setMwh }, shiftMwh);
  const cost = tidy(unit.steady('marginal_cost'));
  draft.lists.batteries.push({
    ...{ id: draft.idIn('batteries', unit.name, 'store'), ...placeOf(unit) },
    maxMw: tidy(limited(energy.maxMwh * Math.max(1, HOUR / draft.network.timeline.step))),
    ...energy,
    ...(cost !== 0 && { costPerMwh: cost, chargeCostPerMwh: -cost }),
  });
}
