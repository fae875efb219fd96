/** An unbroken stretch in which a soft limit is broken. */
export interface Breach {
  /** Such as `hydro.dam` or `areas.north`. */
  readonly subject: string;
  /** The key in the system, whose unit `worst` has. `dischargeJumpM3s` is a ramp limit broken in an instant. `order` is an order for the output, and `bypassOrder` and its like one for a flow. */
  readonly limit: string;
  readonly from: number;
  readonly to: number;
  /** The most by which it was missed, read each half minute. */
  readonly worst: number;
}

/** A breach in one sample. */
export interface SampleBreach extends Breach {
  /** The mean by which the limit was missed, as far as that has a price. For a ramp, it is that of each minute. */
  readonly meanMiss: number;
}

/** Adds later breaches to a list, each to the stretch that it continues if there is one. */
export function extendBreaches(episodes: Breach[], later: readonly Breach[]): Breach[] {
  for (const { subject, limit, from, to, worst } of later) {
    const next = { subject, limit, from, to, worst };
    const i = episodes.findLastIndex((other) => other.subject === subject && other.limit === limit);
    const last = episodes[i];
    if (last?.to === next.from)
      episodes[i] = { ...last, to: next.to, worst: Math.max(last.worst, next.worst) };
    else episodes.push(next);
  }
  return episodes;
}

export interface BreachCosts {
  /** Broken soft limits and missed reserve, at the prices under `penalties`. */
  readonly breachCost: number;
  /** The part of that which is missed reserve. */
  readonly reserveCost: number;
}
