// Tells a meter that has frozen from a series that is flat, coarse or rounded, by how the series has moved before.

import type { History } from '../inputs/history.js';
import { positionIn } from '../scenario/positions.js';
import type { SeriesSpec } from '../scenario/series-schema.js';
import type { System } from '../scenario/system.js';
import { total } from '../support/numbers.js';
import { MINUTE, SAMPLE } from '../support/time.js';

/** A run of samples with one value. */
interface Hold {
  readonly value: number;
  readonly samples: number;
}

/** The hold that a series is in. It is part of the checkpoint's format. */
export interface OpenHold extends Hold {
  /** Since it began, with those whose sample was missing. */
  readonly frames: number;
  /** The most samples that it may have and not be frozen. Absent until that has been worked out. */
  readonly limit?: number;
  /** The samples of the two holds before it. */
  readonly earlier: readonly number[];
}

/** A hold is judged by this many before it, which is a day of a series that never repeats. */
const JUDGED_BY = 288;
/** A series "used to move" after this many changes, if it has also turned twice. A single ramp to a new level is not enough. */
const ENOUGH_CHANGES = 20;
/** A hold is frozen when a sound series would last as long by chance less often than this. */
const CHANCE = 1e-7;
/** The same for a hold that began with a leap, which is rare in itself. */
const CHANCE_AFTER_LEAP = 1e-2;
/** How many times as long as a load each kind may stand still. Other kinds, such as prices, may do so for ever. */
const PATIENCE: Partial<Record<SeriesSpec['kind'], number>> = { load: 1, renewable: 2, inflow: 8 };
/** A farm within this share of its size from zero, or from its size, may stay there. */
const FARM_MARGIN = 0.02;

/** The latest holds of the history, newest first. A missing sample does not end a hold. */
function holdsIn(history: History): Hold[] {
  const holds: { value: number; samples: number }[] = [];
  for (let i = history.length - 1; i >= 0; i--) {
    const value = history[i];
    if (value === null) continue;
    const latest = holds[holds.length - 1];
    if (latest?.value === value) latest.samples++;
    else if (holds.length > JUDGED_BY) break;
    else holds.push({ value, samples: 1 });
  }
  return holds;
}

function quantile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * values.length)];
}

function usedToMove(changes: readonly number[]): boolean {
  const turns = changes.filter((change, i) => i > 0 && change * changes[i - 1] < 0).length;
  return changes.length >= ENOUGH_CHANGES && turns >= 2;
}

/** The step to which a series is rounded: its smallest change, if that has come more than once. Otherwise zero. */
function resolutionOf(sizes: readonly number[]): number {
  const smallest = Math.min(...sizes);
  return sizes.filter((size) => size < 1.001 * smallest).length > 1 ? smallest : 0;
}

/** Tests whether a farm may rest at a value: at nothing, at its size, or at the highest output that it has shown. */
function farmRests(system: System, id: string, holds: readonly Hold[]): (mw: number) => boolean {
  const size = system.renewables[positionIn(system.renewables, id)]?.maxMw ?? 0;
  const top = Math.min((1 - FARM_MARGIN) * size, Math.max(...holds.map(({ value }) => value)));
  return (mw) => mw <= FARM_MARGIN * size || mw >= top;
}

/** The samples that a hold outlasts only by this `chance`, given how often the series repeats a value of its own step. */
function lengthByChance(lengths: readonly number[], chance: number): number {
  const step = quantile(lengths, 0.5);
  const repeats = total(lengths.map((samples) => Math.max(0, samples / step - 1)));
  const repeatShare = (repeats + 1) / (repeats + lengths.length + 2);
  return step * Math.ceil(Math.log(chance) / Math.log(repeatShare));
}

/** The most samples in a row that the series can have at `value` while it is still a measurement. */
function holdLimit(
  system: System,
  { kind, id, checkFrozen = true }: SeriesSpec,
  history: History,
  { value, earlier }: OpenHold,
): number {
  const patience = PATIENCE[kind];
  if (patience === undefined || !checkFrozen) return Infinity;
  const all = holdsIn(history);
  const holds = all[0]?.value === value ? all.slice(1) : all;
  const mayRest = kind === 'renewable' ? farmRests(system, id, holds) : () => false;
  const changes = holds.slice(1).map((hold, i) => holds[i].value - hold.value);
  const lengths = holds.filter((hold) => !mayRest(hold.value)).map(({ samples }) => samples);
  if (mayRest(value) || !usedToMove(changes) || lengths.length === 0) return Infinity;

  const sizes = changes.map(Math.abs);
  const lastChange = Math.abs(value - holds[0].value);
  const leapt = lastChange > 3 * quantile(sizes, 0.95);
  // A load that has never been at zero or beyond does not get there in one leap. A river may well run dry by degrees.
  if (value === 0 && kind === 'load' && leapt && holds.every((hold) => hold.value * holds[0].value > 0))
    return 0;
  if (value === 0 && kind === 'inflow' && !leapt) return Infinity;
  // Two long holds in a row say that the feed has turned coarse, although the history has lost them as frozen.
  const coarseStep = Math.min(...earlier);
  if (leapt) return patience * Math.max(coarseStep, lengthByChance(lengths, CHANCE_AFTER_LEAP));
  // Rounded values stand longest where the series turns, and get there by the smallest change that they can show.
  const slowness = lastChange < 1.5 * resolutionOf(sizes) ? 3 : 1;
  return (
    patience *
    Math.max(coarseStep, slowness * Math.max(2 * Math.max(...lengths), lengthByChance(lengths, CHANCE)))
  );
}

/** The hold after one more frame. `value` is absent if nothing was measured, and `history` ends before the frame. */
export function holdAfter(
  system: System,
  spec: SeriesSpec,
  history: History,
  before: OpenHold | undefined,
  value: number | undefined,
): OpenHold | undefined {
  if (value === undefined) return before && { ...before, frames: before.frames + 1 };
  const hold =
    before?.value === value
      ? { ...before, samples: before.samples + 1, frames: before.frames + 1 }
      : { value, samples: 1, frames: 1, earlier: [before?.samples ?? 1, before?.earlier[0] ?? 1] };
  const needsLimit = hold.limit === undefined && (hold.samples > 1 || value === 0);
  return needsLimit ? { ...hold, limit: holdLimit(system, spec, history, hold) } : hold;
}

/** Whether the hold is longer than a measurement's can be. Of a load that drops to exactly zero, the first sample is. */
export function isOverLimit(hold: OpenHold | undefined): boolean {
  return hold !== undefined && hold.samples > (hold.limit ?? Infinity);
}

/** Whether the series has repeated its value, and would be found frozen if it went on doing so. */
export function mayYetFreeze(hold: OpenHold | undefined): boolean {
  return hold !== undefined && hold.samples > 1 && Number.isFinite(hold.limit);
}

/** For how long the series has stood at one value, if it is frozen. A single sample is not. */
export function frozenMinutes(hold: OpenHold | undefined): number | undefined {
  return hold && isOverLimit(hold) && hold.samples > 1 ? (hold.frames * SAMPLE) / MINUTE : undefined;
}

/** The history without the samples at its end that have this value. */
export function withoutHold(history: History, value: number): History {
  const last = history.findLastIndex((sample) => sample !== null && sample !== value);
  return history.map((sample, i) => (i > last ? null : sample));
}
