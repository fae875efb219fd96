import { HISTORY, type History } from '../inputs/history.js';
import { clamp } from '../support/numbers.js';
import { floorTo, HOUR, SAMPLE } from '../support/time.js';
import { extend, type Model, train, WARM_UP } from './correction.js';
import { type Block, smoothSamples } from './given.js';
import { flatProfile, type Profile, profileOf } from './profile.js';

/** The model is trained on the history up to the last multiple of this. */
const RETRAINING = 2 * HOUR;
/** A profile serves once it has been compared with this many samples. */
const PROVEN = 12;

/** The profile for a history that ends at `now`, from its sample `from` on and `ahead` beyond. */
type Shape = (history: History, now: number, from: number, ahead: number) => Profile;

/** A model, and all that it was trained on. */
interface Trained {
  readonly end: number;
  readonly past: History;
  readonly beside: readonly unknown[];
  readonly model: Model;
}

function same(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function rangeOf(history: History): [number, number] {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < history.length; i++) {
    const value = history[i];
    if (value === null) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}

/**
 * Forecasts one series from a profile and its departures from it. It remembers a model only for as long as the data
 * behind that is the same, so what it gives depends on its arguments alone, also after a restart.
 */
export class Learner {
  private readonly trained = new Map<string, Trained>();

  constructor(private readonly zone: string) {}

  /** The next `count` samples from the past alone. With under 25 hours of it there is no daily shape to go by. */
  learned(history: History, now: number, count: number): number[] {
    const last = history.findLastIndex((value) => value !== null);
    if (last < 0) throw new RangeError('a forecast needs at least one sample');
    const daily: Shape = (past, end, from, ahead) => profileOf(past, end, this.zone, from, ahead);
    const flat: Shape = (past, _end, _from, ahead) => flatProfile(past, ahead);
    const profile = daily(history, now, last - WARM_UP, count);
    const forecast = Number.isFinite(profile.usual[last - PROVEN])
      ? extend(history, profile, this.model('daily', daily, history, now))
      : extend(history, flat(history, now, 0, count), this.model('flat', flat, history, now));

    // However little it has seen, it strays at most half that range beyond it, and never across zero.
    const [low, high] = rangeOf(history);
    const margin = (high - low) / 2;
    return forecast.map((value) =>
      clamp(value, low < 0 ? low - margin : Math.max(0, low - margin), high + margin),
    );
  }

  /** The operator's forecast, corrected. The series' own daily shape is one of its hints. NaN where it has no block. */
  corrected(
    history: History,
    now: number,
    count: number,
    blocks: readonly Block[],
    ownShape: boolean,
  ): number[] {
    const curve = (past: History, end: number, ahead: number): (number | undefined)[] =>
      smoothSamples(blocks, end - past.length * SAMPLE, past.length + ahead);
    const shape: Shape = (past, end, from, ahead) => {
      const usual = Float64Array.from(curve(past, end, ahead), (value) => value ?? Number.NaN);
      const own = profileOf(ownShape ? past : past.map(() => null), end, this.zone, from, ahead);
      return { usual, detail: own.detail, other: own.usual.map((value, i) => value - usual[i]) };
    };
    const model = this.model('given', shape, history, now, (past, end) => curve(past, end, 0));
    return extend(history, shape(history, now, history.length - 2 * WARM_UP, count), model);
  }

  /** `beside` gives whatever else than the history the shape rests on. */
  private model(
    kind: string,
    shape: Shape,
    history: History,
    now: number,
    beside?: (past: History, end: number) => unknown[],
  ): Model {
    const end = floorTo(now, RETRAINING);
    const kept = Math.max(0, history.length - (now - end) / SAMPLE);
    const past = history.slice(Math.max(0, kept - (HISTORY - RETRAINING) / SAMPLE), kept);
    const rest = beside?.(past, end) ?? [];
    const known = this.trained.get(kind);
    if (known?.end === end && same(known.past, past) && same(known.beside, rest)) return known.model;
    const model = train(past, shape(past, end, 0, 0));
    this.trained.set(kind, { end, past, beside: rest, model });
    return model;
  }
}
