// What has to be said of each schedule beside its cost: the soft limits that it broke, the trades that it did not deliver,
// and how far its plans were from the true curves.

import { isoTime } from '../support/time.js';
import type { Breach } from './breaches.js';
import type { CurveError } from './curve-error.js';
import { type TradeMiss, undeliveredTrades } from './undelivered.js';

/** It is part of the checkpoint's format. */
export interface Findings {
  readonly breaches: Breach[];
  readonly tradeMisses: TradeMiss[];
  curveError?: CurveError;
}

export type Dated<Episode> = Omit<Episode, 'from' | 'to'> & { from: string; to: string };

export function dated<Episode extends { from: number; to: number }>(episode: Episode): Dated<Episode> {
  return { ...episode, from: isoTime(episode.from), to: isoTime(episode.to) };
}

export interface FindingsSummary {
  /** Each unbroken stretch in which a soft limit was broken. */
  readonly breaches?: readonly Dated<Breach>[];
  /** Each in which a trade that was made went undelivered. */
  readonly undeliveredTrades?: readonly Dated<Omit<TradeMiss, 'beyondMwh'>>[];
  /** Where a plant's output follows its head. */
  readonly curveError?: CurveError;
}

export function findingsSummary({ breaches, tradeMisses, curveError }: Findings): FindingsSummary {
  return {
    breaches: breaches.map(dated),
    undeliveredTrades: undeliveredTrades(tradeMisses).map(dated),
    ...(curveError && { curveError }),
  };
}
