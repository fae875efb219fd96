// How a series departs from a profile, and how much of that lasts. Its constants were tuned on December 2018.
import { type History, PER_DAY } from '../inputs/history.js';
import type { Profile } from './profile.js';
import { robustRidge } from './ridge.js';

/** The leads, in samples, that have a regression of their own. Those between share their neighbours'. */
const LEADS = [1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 72, 144, 288];
/** The departure is averaged over each of these spans, in samples. */
const MEMORIES = [1, 2, 4, 12, 48, 288];
/** How far back the averages are begun. */
export const WARM_UP = 2 * PER_DAY;
export const TRAINING = 12 * PER_DAY;

/** Per lead, a factor for each feature. */
export type Model = readonly (readonly number[])[];

/** The departure's running means, one for each memory, at each sample that has a departure. NaN elsewhere. */
function departures(history: History, { usual }: Profile, from: number): Float64Array[] {
  return MEMORIES.map((memory) => {
    const means = new Float64Array(history.length).fill(Number.NaN);
    let [sum, weight] = [0, 0];
    for (let i = Math.max(0, from); i < history.length; i++) {
      const departure = (history[i] ?? Number.NaN) - usual[i];
      if (Number.isNaN(departure)) continue;
      sum = sum * (1 - 1 / memory) + departure;
      weight = weight * (1 - 1 / memory) + 1;
      means[i] = sum / weight;
    }
    return means;
  });
}

/**
 * What is known at sample `i` of the departure `lead` later: the latest departure in layers from quick to slow, which
 * add up to it, and then the profile's own hints. One more place is left for the answer.
 */
function features(
  { usual, detail, other }: Profile,
  means: readonly Float64Array[],
  i: number,
  lead: number,
): Float64Array {
  const layers = MEMORIES.length;
  const row = new Float64Array(layers + 5);
  for (let j = 0; j < layers; j++) row[j] = means[j][i] - (j + 1 < layers ? means[j + 1][i] : 0);
  row[layers] = detail[i + lead] || 0;
  row[layers + 1] = detail[i] || 0;
  row[layers + 2] = usual[i + lead] - usual[i];
  row[layers + 3] = other[i + lead] - other[i] || 0;
  return row;
}

/** What is believed before the data has a say: noise is gone at once, a swing in an hour, and weather in half a day. */
function prior(lead: number, { flat }: Profile): number[] {
  if (flat) return [1, 1, 1, 1, 1, 1, 0, 0, 0, 0];
  const [quick, slow] = [Math.exp(-lead / 12), Math.exp(-lead / 160)];
  return [0.6 * quick, quick, quick, 0.3 * quick + 0.7 * slow, slow, slow, 0.3, -0.18 * quick, 0, 0];
}

/** Learns from the history how departures from the profile went on. */
export function train(history: History, profile: Profile): Model {
  const from = Math.max(0, history.length - TRAINING);
  const means = departures(history, profile, from - WARM_UP);
  return LEADS.map((lead) => {
    const rows: Float64Array[] = [];
    // Neighbouring rows of a long lead say much the same, so fewer are taken and they count for less.
    const stride = Math.ceil(lead / 6);
    for (let i = history.length - 1 - lead; i >= from; i -= stride) {
      const row = features(profile, means, i, lead);
      row[row.length - 1] = (history[i + lead] ?? Number.NaN) - profile.usual[i + lead];
      if (!row.some(Number.isNaN)) rows.push(row);
    }
    return robustRidge(rows, prior(lead, profile), (8 * lead * (1 + (lead / 20) ** 2)) / stride);
  });
}

/** The profile after the history, plus what the model expects to be left of the departure. NaN where it has none. */
export function extend(history: History, profile: Profile, model: Model): number[] {
  const { usual } = profile;
  const last = history.findLastIndex((value, i) => value !== null && !Number.isNaN(usual[i]));
  const ahead = [...usual.subarray(history.length)];
  if (last < 0) return ahead;
  const means = departures(history, profile, last - WARM_UP);
  return ahead.map((value, k) => {
    const lead = history.length + k - last;
    const upper = Math.max(
      1,
      LEADS.findIndex((known) => known >= Math.min(lead, PER_DAY)),
    );
    const share = Math.min(1, (lead - LEADS[upper - 1]) / (LEADS[upper] - LEADS[upper - 1]));
    const row = features(profile, means, last, lead);
    return model[upper].reduce(
      (sum, factor, j) => sum + row[j] * (share * factor + (1 - share) * model[upper - 1][j]),
      value,
    );
  });
}
