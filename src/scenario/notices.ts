// What outages and orders have in common: each is of one unit for a while, becomes known at some time, and can be withdrawn.
import { ceilTo, floorTo, SAMPLE } from '../support/time.js';

/** Its times lie on the 5-minute grid. */
export interface Lasting {
  /** Such as `thermal.coal`. */
  readonly unit: string;
  /** Of an order that is for a plant's water, and not for its output. */
  readonly waterway?: string;
  readonly from: number;
  /** Absent until further notice. */
  readonly to?: number;
  /** When the twin learned of it. Absent if it always knew. */
  readonly announced?: number;
  /** When a later notice replaced or cancelled it. */
  readonly withdrawn?: number;
}

/** A new outage or order, or the latest word on the one of that unit and that beginning. */
export type Notice<Own extends Lasting = Lasting> = Own & { readonly cancelled?: boolean };

/** Widened to whole samples. The twin acts on a notice from the next sample on. */
export function onGrid<Own extends Lasting>({ unit, from, to, announced, ...terms }: Own): Own {
  return {
    unit,
    from: floorTo(from, SAMPLE),
    ...(to !== undefined && { to: ceilTo(to, SAMPLE) }),
    ...terms,
    ...(announced !== undefined && { announced: ceilTo(announced, SAMPLE) }),
  } as Own;
}

/** When it holds: while it lasts and its notice stands. */
export function spanOf({
  from,
  to = Infinity,
  announced = -Infinity,
  withdrawn = Infinity,
}: Lasting): [number, number] {
  return [Math.max(from, announced), Math.min(to, withdrawn)];
}

export function hasSameTarget(a: Lasting, b: Lasting): boolean {
  return a.unit === b.unit && a.waterway === b.waterway;
}

/** Whether the later of two notices would replace the earlier. */
export function isOnSameMatter(a: Lasting, b: Lasting): boolean {
  return a.from === b.from && hasSameTarget(a, b);
}

/** The outages or orders that notices amount to, each withdrawn when the next notice on it was announced. */
export function asWithdrawn<Own extends Lasting>(notices: readonly Notice<Own>[]): Own[] {
  const ordered = notices.toSorted((a, b) => (a.announced ?? -Infinity) - (b.announced ?? -Infinity) || 0);
  const firstAnnounced = ordered.findIndex(({ announced }) => announced !== undefined);
  const announced = firstAnnounced < 0 ? [] : ordered.slice(firstAnnounced);
  return ordered.flatMap(({ cancelled, ...own }, i) => {
    const next = announced.find((other, n) => firstAnnounced + n > i && isOnSameMatter(other, own));
    const withdrawn = next?.announced;
    if (cancelled || (next && next.announced === own.announced)) return [];
    return { ...own, ...(withdrawn !== undefined && { withdrawn }) } as Own;
  });
}
