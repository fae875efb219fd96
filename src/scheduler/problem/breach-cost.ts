// What broken soft limits add to a schedule's total cost: the prices that its own plans put on them.

import { intervalAt } from '../../curves/spline.js';
import { MM3_PER_M3S_MS, type Plan } from '../../plan/plan.js';
import type { BreachCosts, SampleBreach } from '../../results/breaches.js';
import type { Reservoir } from '../../scenario/hydro-schema.js';
import { fillLimits, slopesOver } from '../../scenario/levels.js';
import { spanOf } from '../../scenario/notices.js';
import { unitKey } from '../../scenario/outages.js';
import { machinesOf } from '../../scenario/plants.js';
import type { System } from '../../scenario/system.js';
import { reservoirNamed } from '../../scenario/system.js';
import { total } from '../../support/numbers.js';
import { HOUR, MINUTE, SAMPLE } from '../../support/time.js';
import { orderPrice, outputRampPrice, reservePerMwh, riverPenalties, softPerMwh } from './penalties.js';

function isOfReserve({ subject }: SampleBreach): boolean {
  return /^(areas|reserves)\./.test(subject);
}

/** An outage that cuts a plant at once breaks its ramp limit under any schedule. */
function isTripped(system: System, { outages = [] }: Plan, { subject, from }: SampleBreach): boolean {
  const m = system.hydro.findIndex(({ id }) => unitKey('hydro', id) === subject);
  const units = machinesOf(system, m).map((g) => unitKey('hydro', system.hydro[g].id));
  return outages.some(
    (outage) => units.includes(outage.unit) && outage.announced === from && spanOf(outage)[0] === from,
  );
}

/** The net flow that one unit of a limit on the change of level or volume comes to. */
function m3sPerUnit(system: System, plan: Plan, { subject, limit, from }: SampleBreach): number {
  const reservoir = reservoirNamed(system, subject.slice('hydro.'.length)) as Reservoir;
  const mm3 = plan.hydro[reservoir.id].volumeMm3[intervalAt(plan.knots, from)];
  return (
    fillLimits(reservoir, Math.max(...slopesOver(reservoir, mm3, mm3))).find(({ key }) => key === limit)
      ?.m3sPerUnit ?? 0
  );
}

function costOf(system: System, plan: Plan, breach: SampleBreach): number {
  const { subject, limit, meanMiss } = breach;
  const hours = SAMPLE / HOUR;
  if (isOfReserve(breach)) return reservePerMwh(system) * meanMiss * hours;
  if (/order$/i.test(limit)) return orderPrice(system, limit !== 'order', true) * meanMiss * hours;
  if (limit === 'targets') return softPerMwh(system) * meanMiss;
  if (!subject.startsWith('hydro.')) return softPerMwh(system) * meanMiss * hours;
  const { flow, volume, ramp } = riverPenalties(system);
  if (limit.endsWith('Mm3')) return (volume * meanMiss * hours) / (HOUR * MM3_PER_M3S_MS);
  if (limit.endsWith('PerHour')) return flow * meanMiss * m3sPerUnit(system, plan, breach) * hours;
  if (!/^(ramp|discharge(Ramp|Jump))/.test(limit)) return flow * meanMiss * hours;
  if (isTripped(system, plan, breach)) return 0;
  if (limit.startsWith('ramp')) return (outputRampPrice(system) * meanMiss * SAMPLE) / MINUTE;
  return ramp * meanMiss * (limit.endsWith('PerMin') ? SAMPLE / MINUTE : 1);
}

export function breachCosts(system: System, plan: Plan, breaches: readonly SampleBreach[]): BreachCosts {
  const sum = (own: readonly SampleBreach[]): number =>
    total(own.map((breach) => costOf(system, plan, breach)));
  return { breachCost: sum(breaches), reserveCost: sum(breaches.filter(isOfReserve)) };
}
