// JulES's bounds as the system's capacities and soft limits.
import { type Assume, onDate, type Settings } from './assumptions.js';
import { tidy } from './units.js';
import type { Bound, Module, Variable } from './watercourse.js';

/** A ceiling comes before its floor, which may not pass it. */
const SOFT_LIMITS = [
  { key: 'maxDischargeM3s', role: 'release', upper: true },
  { key: 'minDischargeM3s', role: 'release', upper: false },
  { key: 'minBypassM3s', role: 'bypass', upper: false },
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

/** The bounds that become one soft limit. One without a price binds nothing in JulES. */
function boundsFor(module: Module, { role, upper }: SoftLimit): Bound[] {
  const bounds = module[role]?.bounds ?? [];
  return bounds.filter((bound) => bound.upper === upper && !isCapacity(bound) && bound.penalty !== 0);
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
): Partial<Record<SoftLimit['key'], number>> {
  const limits: Partial<Record<SoftLimit['key'], number>> = {};
  const taken = new Set<Bound>();
  for (const limit of SOFT_LIMITS) {
    const [{ key, role, upper }, bounds] = [limit, boundsFor(module, limit)];
    if (bounds.length === 0) continue;
    const asked = tidy((upper ? Math.min : Math.max)(...bounds.map(({ value }) => value)));
    const most = Math.min(reach[role], (role === 'release' ? limits.maxDischargeM3s : undefined) ?? Infinity);
    const value = upper ? asked : Math.min(asked, most);
    const reasons = [
      bounds.some(({ dated }) => dated) && onDate(settings),
      value < asked && `the file asks for ${asked}, which is out of reach`,
      bounds.some(({ penalty }) => penalty === undefined) && 'a soft limit, where the file has a hard one',
      role === 'reservoir' &&
        bounds.some(({ penalty }) => penalty) &&
        "at the default penalty, since the file's is for a period of unknown length",
    ].filter(Boolean);
    if (reasons.length > 0) assume(key, value, reasons.join('; '));
    if (upper || value > 0) limits[key] = value;
    for (const bound of bounds) taken.add(bound);
  }
  for (const role of ['release', 'bypass', 'spill', 'reservoir'] as const) {
    for (const bound of module[role]?.bounds.filter((one) => !isCapacity(one) && !taken.has(one)) ?? []) {
      if (bound.penalty === 0) bound.element.omit('has no penalty', false);
      else bound.element.omit(`the model has no ${bound.upper ? 'soft upper' : 'lower'} limit on a ${role}`);
    }
  }
  return limits;
}
