// How a series departs from a profile, and how much of that lasts. Its constants were tuned on December 2018.
import { type History, PER_DAY } from '../inputs/history.js';
import type { Profile } from './profile.js';
import { robustRidge } from './ridge.js';

/** The leads, in samples, that have a regression of their own. Those between share their neighbours'. */
const LEADS = [1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 72, 144, 288];
/** The departure is averaged over each of these spans, in samples. */
const MEMORIES = [1, 2, 4, 12, 48, 288];
const FEATURES = MEMORIES.length + 4;
/** How far back the averages are begun. */
export const WARM_UP = 2 * PER_DAY;
const TRAINING = 12 * PER_DAY;

/** Per lead, a factor for each feature. */
export type Model = readonly (readonly number[])[];

/** The departure's running means at the samples from `first` on, one for each memory. NaN where there is no departure. */
interface Departures {
  readonly first: number;
  readonly means: readonly Float64Array[];
}

function runningMeans(values: Float64Array, memory: number): Float64Array {
  const means = values.slice();
  const kept = 1 - 1 / memory;
  let sum = 0;
  let weight = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    sum = sum * kept + values[i];
    weight = weight * kept + 1;
    means[i] = sum / weight;
  }
  return means;
}

function departures(history: History, { usual }: Profile, from: number): Departures {
  const first = Math.max(0, from);
  const own = new Float64Array(history.length - first);
  for (let i = first; i < history.length; i++) own[i - first] = (history[i] ?? Number.NaN) - usual[i];
  return { first, means: MEMORIES.map((memory) => runningMeans(own, memory)) };
}

/**
 * What is known at sample `i` of the departure `lead` later: the latest departure in layers from quick to slow, which
 * add up to it, and then the profile's own hints. They are written into `rows` from `at` on.
 */
function writeFeatures(
  rows: Float64Array,
  at: number,
  { usual, detail, other }: Profile,
  { first, means }: Departures,
  i: number,
  lead: number,
): void {
  const layers = MEMORIES.length;
  for (let j = 0; j < layers; j++)
    rows[at + j] = means[j][i - first] - (j + 1 < layers ? means[j + 1][i - first] : 0);
  rows[at + layers] = detail[i + lead] || 0;
  rows[at + layers + 1] = detail[i] || 0;
  rows[at + layers + 2] = usual[i + lead] - usual[i];
  rows[at + layers + 3] = other[i + lead] - other[i] || 0;
}

/** What is believed before the data has a say: noise is gone at once, a swing in an hour, and weather in half a day. */
function prior(lead: number, { flat }: Profile): number[] {
  if (flat) return [1, 1, 1, 1, 1, 1, 0, 0, 0, 0];
  const [quick, slow] = [Math.exp(-lead / 12), Math.exp(-lead / 160)];
  return [0.6 * quick, quick, quick, 0.3 * quick + 0.7 * slow, slow, slow, 0.3, -0.18 * quick, 0, 0];
}

function hasNaN(values: Float64Array, from: number, to: number): boolean {
  for (let i = from; i < to; i++) if (Number.isNaN(values[i])) return true;
  return false;
}

/** Learns from the history how departures from the profile went on. */
export function train(history: History, profile: Profile): Model {
  const from = Math.max(0, history.length - TRAINING);
  const means = departures(history, profile, from - WARM_UP);
  const width = FEATURES + 1;
  const rows = new Float64Array((history.length - from) * width);
  return LEADS.map((lead) => {
    // Neighbouring rows of a long lead say much the same, so fewer are taken and they count for less.
    const stride = Math.ceil(lead / 6);
    let end = 0;
    for (let i = history.length - 1 - lead; i >= from; i -= stride) {
      writeFeatures(rows, end, profile, means, i, lead);
      rows[end + FEATURES] = (history[i + lead] ?? Number.NaN) - profile.usual[i + lead];
      if (!hasNaN(rows, end, end + width)) end += width;
    }
    const doubt = (8 * lead * (1 + (lead / 20) ** 2)) / stride;
    return robustRidge(rows.subarray(0, end), prior(lead, profile), doubt);
  });
}

/** The profile after the history, plus what the model expects to be left of the departure. NaN where it has none. */
export function extend(history: History, profile: Profile, model: Model): number[] {
  const { usual } = profile;
  const last = history.findLastIndex((value, i) => value !== null && !Number.isNaN(usual[i]));
  const ahead = Array.from(usual.subarray(history.length));
  if (last < 0) return ahead;
  const means = departures(history, profile, last - WARM_UP);
  const row = new Float64Array(FEATURES);
  for (let k = 0, upper = 1; k < ahead.length; k++) {
    const lead = history.length + k - last;
    while (LEADS[upper] < Math.min(lead, PER_DAY)) upper++;
    const share = Math.min(1, (lead - LEADS[upper - 1]) / (LEADS[upper] - LEADS[upper - 1]));
    writeFeatures(row, 0, profile, means, last, lead);
    for (let j = 0; j < FEATURES; j++)
      ahead[k] += row[j] * (share * model[upper][j] + (1 - share) * model[upper - 1][j]);
  }
  return ahead;
}
