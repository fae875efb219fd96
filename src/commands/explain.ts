import type { Plan } from '../plan/plan.js';
import { type Switch, switchesOf } from '../plan/switches.js';
import { type Difference, differencesOf } from '../results/difference.js';
import { suggestion } from '../scenario/faults.js';
import { localTime } from '../scenario/local-time.js';
import { type Lasting, spanOf } from '../scenario/notices.js';
import { orderFault } from '../scenario/order-checks.js';
import { targetOf } from '../scenario/order-target.js';
import type { Order } from '../scenario/orders.js';
import { findUnit, unitKey } from '../scenario/outages.js';
import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { InputError } from '../support/errors.js';
import { HOUR, isoTime, MINUTE } from '../support/time.js';
import type { RunOptions } from './common/options.js';
import { outcomeOf } from './what-if.js';

export interface ExplainOptions
  extends Pick<RunOptions, 'backend' | 'gap' | 'timeLimit' | 'log' | 'onProgress' | 'signal'> {
  /** A thermal unit, plant, generator or pump. */
  readonly unit: string;
  /** The start or stop that is nearest to this time is explained. */
  readonly at: number;
  /** By default the main one. */
  readonly schedule?: string;
  /** Explains what `replay` does, instead of `solve`. */
  readonly replay?: boolean;
}

export interface Explanation {
  readonly scenario: string;
  readonly schedule: string;
  /** Its key, such as `thermal.coal`. */
  readonly unit: string;
  readonly event: Switch['kind'];
  readonly time: string;
  /** Up to when the second run holds the unit as it was before. */
  readonly until: string;
  /** The unit's own outages and orders around that time. The second run overrules such an order. */
  readonly notices: readonly {
    readonly kind: 'outage' | 'order';
    readonly from: string;
    readonly to?: string;
  }[];
  /** The run without the start or stop, less that with it. Absent if the unit makes it all the same. */
  readonly difference?: Difference;
  readonly warnings: readonly string[];
}

/** How far from `at` a start or stop may lie. */
const NEAR = 2 * HOUR;
const LISTED = 8;

/** The scenario with that schedule alone, since the others have no part in the answer. */
function alone(scenario: Scenario, schedule: string): Scenario {
  const names = schedulesOf(scenario).map(({ name }) => name);
  if (!names.includes(schedule))
    throw new InputError(`--schedule: unknown schedule "${schedule}"; ${suggestion(schedule, names)}`);
  // A fork's saved plans, and the reference price, rest on the main schedule.
  const others = names.slice(1).filter((name) => name !== schedule);
  const off = others.map((name) => [name, false]);
  return { ...scenario, schedules: { ...scenario.schedules, ...Object.fromEntries(off) } };
}

/** Those of the unit, or of its generators. */
function switchesIn({ system, start }: Scenario, plan: Plan | undefined, unit: string): Switch[] {
  const { list, members } = targetOf(system, { unit });
  const ids = members.map((i) => system[list][i].id);
  return plan
    ? switchesOf(system, plan, start).filter((own) => own.list === list && ids.includes(own.id))
    : [];
}

function nearest({ timezone }: Scenario, switches: readonly Switch[], unit: string, at: number): Switch {
  const byDistance = switches.toSorted((a, b) => Math.abs(a.time - at) - Math.abs(b.time - at));
  if (byDistance.length === 0) throw new InputError(`--unit: ${unit} neither starts nor stops in this run`);
  if (Math.abs(byDistance[0].time - at) <= NEAR) return byDistance[0];
  const listed = switches
    .filter((own) => byDistance.indexOf(own) < LISTED)
    .map(({ kind, time }) => `${kind}s at ${localTime(time, timezone)}`);
  throw new InputError(
    `--at: ${unit} neither starts nor stops within two hours of that; it ${listed.join(', ')}`,
  );
}

function noticesAround(scenario: Scenario, unit: string, { kind, time }: Switch): Explanation['notices'] {
  const period = scenario.horizon.commitmentMinutes * MINUTE;
  const done = time + targetOf(scenario.system, { unit }).switchTime(kind, period) + period;
  const listed = (name: 'outage' | 'order', all: readonly Lasting[] = []): Explanation['notices'] =>
    all
      .filter(
        (own) => `${unit}.`.startsWith(`${own.unit}.`) && spanOf(own)[0] <= done && spanOf(own)[1] >= time,
      )
      .map(({ from, to }) => ({
        kind: name,
        from: isoTime(from),
        ...(to !== undefined && { to: isoTime(to) }),
      }));
  return [...listed('outage', scenario.outages), ...listed('order', scenario.orders)];
}

/** Runs the scenario, and again with an order that rules out one start or stop, and says what that changes. */
export async function explain(given: Scenario, options: ExplainOptions): Promise<Explanation> {
  const { unit: named, at, schedule = schedulesOf(given)[0].name, replay, ...settings } = options;
  const found = findUnit(given.system, named);
  if ('fault' in found) throw new InputError(`--unit: ${found.fault}`);
  if (!/^(thermal|hydro|pumps)\./.test(found.unit))
    throw new InputError(`--unit: ${found.unit} has no starts or stops; name a thermal unit, plant or pump`);
  const [scenario, command] = [alone(given, schedule), replay ? 'replay' : 'solve'] as const;
  const base = await outcomeOf(command, scenario, settings);
  const plan = base.plans.get(schedule);
  const switches = switchesIn(scenario, plan, found.unit);
  const event = nearest(scenario, switches, found.unit, at);
  const { list, id, kind, time } = event;
  const unit = unitKey(list, id);
  const again = switches.find((own) => own.id === id && own.kind === kind && own.time > time);
  const until = again?.time ?? ((plan as Plan).knots.at(-1) as number);
  const order: Order = { unit, from: time, to: until, on: kind === 'stop' };
  const fault = orderFault(scenario.system, order);
  if (fault)
    throw new InputError(`--unit: that ${kind} of ${unit} cannot be ruled out by an order: ${fault[1]}`);

  const other = await outcomeOf(
    command,
    { ...scenario, orders: [...(scenario.orders ?? []), order] },
    settings,
  );
  const isForced = switchesIn(scenario, other.plans.get(schedule), unit).some(
    (own) => own.kind === kind && own.time === time,
  );
  return {
    ...{ scenario: scenario.name, schedule, unit, event: kind, time: isoTime(time), until: isoTime(until) },
    notices: noticesAround(scenario, unit, event),
    ...(!isForced && { difference: differencesOf(base, other)[schedule] }),
    warnings: base.summary.warnings,
  };
}
