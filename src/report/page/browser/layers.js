// A chart's series as what uPlot draws. Its times are every edge and every middle of a step, so that a line can pass
// through the middles while a staircase turns at the edges.

/** @import { PackedChart, Series } from '../chart-data.js' */
/** @typedef {Series['values']} Values */
/** @typedef {(number | null | undefined)[]} Points Null is a gap, and undefined is passed over. */
/** @typedef {{ style: uPlot.Series, points: Points }} Layer */

/** Of a lane's row. */
export const LANE_HEIGHT = 0.7;

/** @param {PackedChart} packed @returns {PackedChart} With the values themselves. */
export function unpack(packed) {
  const series = packed.series.map((one) => {
    let sum = 0;
    const values = one.values.map((difference) => {
      sum += difference ?? 0;
      return difference === null ? null : sum / 10 ** packed.digits;
    });
    return { ...one, values };
  });
  return { ...packed, series };
}

/** @param {PackedChart} chart @returns {number} */
export function countOf({ series }) {
  return Math.max(...series.map(({ values }) => values.length));
}

/** @param {PackedChart} chart @returns {number[]} */
export function timesOf(chart) {
  const { from, step, instants, times } = chart;
  if (times) return [...times];
  const length = instants ? countOf(chart) : 2 * countOf(chart) + 1;
  return Array.from({ length }, (_, i) => from + (i * step) / (instants ? 1 : 2));
}

/**
 * A value beside a gap reaches to its edge, so that a lone one still shows.
 * @param {PackedChart} chart @param {Values} values @param {boolean} stepped @returns {Points}
 */
function pointsOf(chart, values, stepped) {
  if (chart.instants) return [...values];
  /** @type {Points} */
  const points = [];
  for (let i = 0, count = countOf(chart); i <= count; i++) {
    const [before, value] = [values[i - 1] ?? null, values[i] ?? null];
    if (value === null) points.push(before);
    else points.push(stepped || before === null ? value : undefined);
    if (i < count) points.push(value);
  }
  return points;
}

/**
 * Each is filled down to zero, so the outermost comes first.
 * @param {PackedChart} chart @param {PackedChart['series']} stacked @param {1 | -1} sign @returns {Layer[]}
 */
function stackLayers(chart, stacked, sign) {
  const sums = new Float64Array(countOf(chart));
  return stacked
    .filter(({ values }) => values.some((value) => sign * (value ?? 0) > 0))
    .map(({ values, color }) => {
      const tops = values.map((value, i) => {
        sums[i] += sign * Math.max(0, sign * (value ?? 0));
        if (value === null) return null;
        // Where it adds nothing it dives under the others, or its edge would tint theirs.
        return [i - 1, i, i + 1].some((near) => sign * (values[near] ?? 0) > 0) ? sums[i] : 0;
      });
      return { style: { fill: color, width: 0, fillTo: 0 }, points: pointsOf(chart, tops, false) };
    })
    .reverse();
}

/** @type {uPlot.Series.GapsRefiner} A staircase would otherwise rise at a gap's end from its value before the gap. */
const withRiser = (_, __, ___, ____, gaps) => gaps.map(([from, to]) => [from, to + devicePixelRatio]);

/** @param {PackedChart} chart @param {boolean[]} shown By series. @returns {Layer[]} From back to front. */
export function layersOf(chart, shown) {
  const series = chart.series.filter((_, i) => shown[i]);
  const stacked = series.filter(({ shape }) => shape === 'stack');
  const stairs = uPlot.paths.stepped?.({ align: 1 });
  const lines = series
    .filter(({ shape }) => shape !== 'stack')
    .map((one) => {
      const { values, color, shape, dashed } = one;
      if (shape === 'lane') {
        const floor = chart.series.length - 1 - chart.series.indexOf(one);
        const tops = values.map((value) => (value === null ? null : floor + LANE_HEIGHT * value));
        const style = { stroke: color, fill: color, fillTo: floor, width: 0.75, paths: stairs };
        return { style, points: pointsOf(chart, tops, true) };
      }
      const dash = dashed ? [5 * devicePixelRatio, 3 * devicePixelRatio] : undefined;
      // A stroke of over a pixel is many times slower to draw where the points are dense.
      const width = values.length > 2500 ? 1 / devicePixelRatio : 1.5;
      const style = {
        stroke: color,
        width,
        dash,
        ...(shape === 'steps' && { paths: stairs, gaps: withRiser }),
      };
      return { style, points: pointsOf(chart, values, shape === 'steps') };
    });
  return [...stackLayers(chart, stacked, 1), ...stackLayers(chart, stacked, -1), ...lines.reverse()];
}
