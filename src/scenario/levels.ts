// What depends on the levels of reservoirs, beside a plant's head: the flow in tunnels, and limits on how fast a level moves.
import { clamp } from '../support/numbers.js';
import { levelAt } from './head.js';
import { positionIn } from './positions.js';
import { type Reservoir, reservoirsOf, type System, type Tunnel } from './system.js';

/** m³/s in one Mm³ an hour. */
const M3S_PER_MM3_HOUR = 1e6 / 3600;

/** In m per Mm³: the slopes of the stretches of the level curve that touch the volumes from `least` to `most`. */
export function slopesOver({ levels, maxMm3 }: Reservoir, least: number, most: number): number[] {
  const { mm3 = [], m = [] } = levels ?? {};
  const [from, to] = [least, most].map((volume) => clamp(volume, 0, maxMm3));
  const slopes = mm3
    .slice(1)
    .flatMap((end, i) =>
      end >= from && mm3[i] <= to && mm3[i] < maxMm3 ? (m[i + 1] - m[i]) / (end - mm3[i]) : [],
    );
  return slopes.length > 0 ? slopes : [0];
}

export function hasLevelRamps({ levelRampUpMPerHour, levelRampDownMPerHour }: Reservoir): boolean {
  return (levelRampUpMPerHour ?? levelRampDownMPerHour) !== undefined;
}

/** A limit on how fast a reservoir fills, with `sign` 1, or empties. */
export interface FillLimit {
  readonly key: `${'level' | 'volume'}Ramp${string}` & keyof Reservoir;
  readonly sign: 1 | -1;
  /** The net flow that it allows, and that in one of its own unit. */
  readonly m3s: number;
  readonly m3sPerUnit: number;
}

/** Those of a reservoir whose level rises by `slope` m per Mm³. */
export function fillLimits(reservoir: Reservoir, slope: number): FillLimit[] {
  const all = [
    ['levelRampUpMPerHour', 1, slope],
    ['levelRampDownMPerHour', -1, slope],
    ['volumeRampUpMm3PerHour', 1, 1],
    ['volumeRampDownMm3PerHour', -1, 1],
  ] as const;
  return all.flatMap(([key, sign, perMm3]) => {
    const [limit, m3sPerUnit] = [reservoir[key], M3S_PER_MM3_HOUR / perMm3];
    return limit === undefined || perMm3 <= 0 ? [] : { key, sign, m3s: limit * m3sPerUnit, m3sPerUnit };
  });
}

/** One end of a tunnel. */
export interface Mouth {
  /** The position of its reservoir. */
  readonly m: number;
  readonly reservoir: Reservoir;
  /** The level that presses on it, which is never below the sill. */
  levelAt(mm3: number): number;
  /** How that rises, in m per Mm³. */
  slopeAt(mm3: number): number;
}

/** At `from` and at `to`. */
export function mouthsOf(system: System, { from, to, sillM = -Infinity }: Tunnel): Mouth[] {
  const reservoirs = reservoirsOf(system);
  const ends = [from, to].map((id) => positionIn(reservoirs, id));
  const own = (m: number, mm3: number): number =>
    levelAt(reservoirs[m], clamp(mm3, 0, reservoirs[m].maxMm3)) as number;
  const sill = Math.max(sillM, ...ends.map((m) => own(m, 0)));
  return ends.map((m) => ({
    m,
    reservoir: reservoirs[m],
    levelAt: (mm3) => Math.max(sill, own(m, mm3)),
    slopeAt: (mm3) => (own(m, mm3) < sill ? 0 : Math.max(...slopesOver(reservoirs[m], mm3, mm3))),
  }));
}

/** The difference in level that drives a tunnel's flow, when the reservoirs at its two mouths hold that much. */
export function dropAt([from, to]: readonly Mouth[], [fromMm3, toMm3]: readonly number[]): number {
  return from.levelAt(fromMm3) - to.levelAt(toMm3);
}

/** What an open tunnel carries under that drop. */
export function flowUnder({ loss }: Tunnel, dropM: number): number {
  return Math.sign(dropM) * Math.sqrt(Math.abs(dropM) / loss);
}

/**
 * The share of the way through an interval at whose levels its flow is taken. That is the middle, unless the flow would
 * even out the levels well within the interval. The middle would then make them swing. `stiffness` is the interval's length over the time that takes.
 */
export function drivingShare(stiffness: number): number {
  return Math.max(0.5, 1 - 1 / stiffness);
}
