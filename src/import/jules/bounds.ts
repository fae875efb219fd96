// JulES's bounds as the system's capacities and soft limits.
import { DateTime } from 'luxon';
import { type Assume, onDate, type Settings } from '../common/assumptions.js';
import { tidy } from '../common/units.js';
import type { Bound, Module, Variable } from './watercourse.js';

/** A ceiling comes before its floor, which may not pass it. */
const SOFT_LIMITS = [
  { key: 'maxDischargeM3s', role: 'release', upper: true },
  { key: 'minDischargeM3s', role: 'release', upper: false },
  { key: 'minBypassM3s', role: 'bypass', upper: false },
  { key: 'ceilingMm3', role: 'reservoir', upper: true },
  { key: 'minMm3', role: 'reservoir', upper: false },
] as const;
type SoftLimit = (typeof SOFT_LIMITS)[number];

export function isCapacity({ upper, penalty }: Bound): boolean {
  return upper && penalty === undefined;
}

export function capacityOf(
  { bounds }: Variable,
  key: string,
  settings: Settings,
  assume: Assume,
): number | undefined {
  const hard = bounds.filter(isCapacity);
  if (hard.length === 0) return undefined;
  const value = tidy(Math.min(...hard.map((bound) => bound.value)));
  return hard.some(({ dated }) => dated) ? assume(key, value, onDate(settings)) : value;
}

const years = new WeakMap<Settings, DateTime[]>();

/** Each day of the year from the import's on. They are slow to make, and every module asks for them. */
function yearOf(settings: Settings): readonly DateTime[] {
  const first = DateTime.fromISO(settings.date, { zone: 'UTC' });
  const year = years.get(settings) ?? Array.from({ length: 365 }, (_, days) => first.plus({ days }));
  years.set(settings, year);
  return year;
}

/** The most that a reservoir may hold in any season. */
export function sizeOf({ bounds }: Variable, settings: Settings): number | undefined {
  const hard = bounds.filter(isCapacity);
  if (hard.length === 0) return undefined;
  return tidy(Math.max(...yearOf(settings).map((day) => Math.min(...hard.map(({ on }) => on(day))))));
}

type Limit = number | { seasons: Record<string, number> };

/** A number, or the days on which the value changes. */
function asLimit(days: readonly DateTime[], values: readonly number[]): Limit {
  const changes = days.flatMap((day, i) =>
    values[i] === values.at(i - 1) ? [] : [[day.toFormat('MM-dd'), values[i]] as const],
  );
  return changes.length === 0
    ? values[0]
    : { seasons: Object.fromEntries(changes.sort(([a], [b]) => a.localeCompare(b))) };
}

/** The bounds that become one soft limit. One without a price binds nothing in JulES. */
function boundsFor(module: Module, { role, upper }: SoftLimit): Bound[] {
  const bounds = module[role]?.bounds ?? [];
  const isSoft = (bound: Bound): boolean => !isCapacity(bound) || (role === 'reservoir' && bound.dated);
  return bounds.filter((bound) => bound.upper === upper && isSoft(bound) && bound.penalty !== 0);
}

/** The prices per Mm³ of the module's soft limits on flows. */
export function flowPenalties(module: Module): number[] {
  return SOFT_LIMITS.filter(({ role }) => role !== 'reservoir')
    .flatMap((limit) => boundsFor(module, limit))
    .flatMap(({ penalty }) => penalty ?? []);
}

/** `reach` is the most that each waterway passes, and the reservoir holds. */
export function softLimits(
  module: Module,
  reach: Record<SoftLimit['role'], number>,
  settings: Settings,
  assume: Assume,
): { limits: Partial<Record<SoftLimit['key'], Limit>>; today: Partial<Record<SoftLimit['key'], number>> } {
  const limits: Partial<Record<SoftLimit['key'], Limit>> = {};
  const today: Partial<Record<SoftLimit['key'], number>> = {};
  const ceilings: Partial<Record<SoftLimit['role'], number[]>> = {};
  const days = yearOf(settings);
  const taken = new Set<Bound>();
  for (const limit of SOFT_LIMITS) {
    const [{ key, role, upper }, bounds] = [limit, boundsFor(module, limit)];
    if (bounds.length === 0) continue;
    const asked = days.map((day) => tidy((upper ? Math.min : Math.max)(...bounds.map(({ on }) => on(day)))));
    const values = upper
      ? asked
      : asked.map((own, i) => Math.min(own, reach[role], ceilings[role]?.[i] ?? Infinity));
    const beyond = asked.filter((own, i) => own > values[i]);
    const reasons = [
      beyond.length > 0 && `the file asks for ${Math.max(...beyond)}, which is out of reach`,
      bounds.some(({ penalty }) => penalty === undefined) && 'a soft limit, where the file has a hard one',
      role === 'reservoir' &&
        bounds.some(({ penalty }) => penalty) &&
        "at the default penalty, since the file's is for a period of unknown length",
    ].filter(Boolean);
    const value = asLimit(days, values);
    if (reasons.length > 0) assume(key, typeof value === 'number' ? value : 'by season', reasons.join('; '));
    if (upper) ceilings[role] = values;
    if (upper || value !== 0) [limits[key], today[key]] = [value, values[0]];
    for (const bound of bounds) taken.add(bound);
  }
  for (const role of ['release', 'bypass', 'spill', 'reservoir'] as const) {
    for (const bound of module[role]?.bounds.filter((one) => !isCapacity(one) && !taken.has(one)) ?? []) {
      if (bound.penalty === 0) bound.element.omit('has no penalty', false);
      else bound.element.omit(`the model has no ${bound.upper ? 'soft upper' : 'lower'} limit on a ${role}`);
    }
  }
  return { limits, today };
}
