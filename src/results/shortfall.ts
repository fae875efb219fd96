import { readings } from '../curves/bernstein.js';
import { addCurves, pieceOver } from '../curves/spline.js';
import { type Plan, TOLERANCE } from '../plan/plan.js';
import { mean, total } from '../support/numbers.js';
import { HOUR, SAMPLE, timesBetween } from '../support/time.js';

/** An unbroken stretch in which an area's supply misses its load curve. */
export interface Shortfall {
  readonly area: string;
  readonly from: number;
  to: number;
  /** The largest miss, read each half minute. Negative for a surplus. */
  peakMw: number;
  mwh: number;
}

export interface ShortfallRecord {
  readonly episodes: Shortfall[];
  /** Of episodes that are no longer listed. */
  readonly earlierMwh: number;
}

const KEPT_EPISODES = 1000;

/** Collects the shortfall of plans that follow one another. */
export class ShortfallLog {
  readonly episodes: Shortfall[];
  private earlierMwh: number;

  constructor(saved?: ShortfallRecord) {
    this.episodes = saved?.episodes ?? [];
    this.earlierMwh = saved?.earlierMwh ?? 0;
  }

  /** Shortfall and surplus both count. */
  get mwh(): number {
    return this.earlierMwh + total(this.episodes.map(({ mwh }) => mwh));
  }

  /** Keeps the latest episodes and the whole sum. */
  trimmed(): ShortfallRecord {
    const dropped = this.episodes.splice(0, this.episodes.length - KEPT_EPISODES);
    this.earlierMwh += total(dropped.map(({ mwh }) => mwh));
    return { episodes: this.episodes, earlierMwh: this.earlierMwh };
  }

  add({ knots, areas }: Plan): void {
    // What is missed of a market's blocks is imbalance, and no failure to meet the load.
    const misses = Object.entries(areas).map(
      ([area, { shortfallMw, blockMissMw }]) =>
        [area, blockMissMw ? addCurves(shortfallMw, -1, blockMissMw) : shortfallMw] as const,
    );
    for (const from of timesBetween(knots[0], knots[knots.length - 1])) {
      for (const [area, shortfallMw] of misses) {
        const piece = pieceOver(knots, shortfallMw, from, from + SAMPLE);
        if (piece.every((mw) => Math.abs(mw) <= TOLERANCE)) continue;
        const peakMw = readings(piece).reduce((peak, mw) => (Math.abs(mw) > Math.abs(peak) ? mw : peak));
        // Exact unless the sign changes within the sample, and then too high, so that nothing cancels.
        const mwh = (mean(piece.map(Math.abs)) * SAMPLE) / HOUR;
        this.extend({ area, from, to: from + SAMPLE, peakMw, mwh });
      }
    }
  }

  private extend(next: Shortfall): void {
    const last = this.episodes.findLast(({ area }) => area === next.area);
    if (last?.to !== next.from || last.peakMw * next.peakMw < 0) {
      this.episodes.push(next);
      return;
    }
    last.to = next.to;
    last.mwh += next.mwh;
    if (Math.abs(next.peakMw) > Math.abs(last.peakMw)) last.peakMw = next.peakMw;
  }
}

/** The shortfall and surplus of one plan. */
export function shortfallOf(plan: Plan): number {
  const log = new ShortfallLog();
  log.add(plan);
  return log.mwh;
}
