import { TICK_STEPS, tickLabels, ticksBetween } from './clock.js';
import { LANE_HEIGHT, layersOf, timesOf } from './layers.js';
import { numberText } from './legend.js';

/** @import { PackedChart } from '../chart-data.js' */
/** @typedef {{ min: number, max: number }} Span */
/** @typedef {{ zoom(span?: Span): void, hover(time?: number): void, pin(time: number): void }} Listener */

const FONT = '-apple-system, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif';
const AXIS = {
  stroke: '#566170',
  font: `12px ${FONT}`,
  grid: { stroke: '#e9ecf0', width: 1 },
  ticks: { show: false },
};
/** In pixels. A shorter drag is a click. */
const LEAST_DRAG = 4;
/** A click pins its time only if no second click follows this soon. */
const DOUBLE_CLICK_MS = 250;
const CHARACTER_WIDTH = 6.5;
/** Of the chart's width. */
const LANE_LABEL_SHARE = 0.33;

/** @param {PackedChart} chart @returns {boolean} */
function hasLanes({ series }) {
  return series[0].shape === 'lane';
}

/** @param {PackedChart} chart @returns {number} In pixels. */
export function heightOf(chart) {
  return chart.height ?? (hasLanes(chart) ? 56 + 20 * chart.series.length : 240);
}

/** @param {PackedChart} chart @returns {uPlot.Axis} */
function timeAxis({ axis }) {
  const look = { ...AXIS, size: 44, gap: 8 };
  if (axis) return { ...look, space: 32, incrs: axis === 'minute' ? [1, 5, 10, 15, 30] : [1, 2, 3, 6, 12] };
  return {
    ...look,
    space: 64,
    incrs: TICK_STEPS,
    splits: (_, __, from, to, step) => ticksBetween(from, to, step),
    values: (_, ticks, __, ___, step) => tickLabels(ticks, step),
  };
}

/** @param {PackedChart} chart @returns {uPlot.Axis} */
function valueAxis(chart) {
  /** @type {uPlot.Axis.Size} */
  const size = (_, labels) =>
    Math.max(56, 14 + CHARACTER_WIDTH * Math.max(0, ...(labels ?? []).map(({ length }) => length)));
  if (!hasLanes(chart))
    return { ...AXIS, size, space: 24, values: (_, ticks) => ticks.map((value) => numberText(value, 0, 6)) };
  const splits = chart.series.map((_, i) => i + LANE_HEIGHT / 2);
  /** @param {uPlot} plot @returns {string[]} */
  function values({ width }) {
    const room = Math.floor((LANE_LABEL_SHARE * width) / CHARACTER_WIDTH);
    return chart.series
      .map(({ label }) => (label.length > room ? `${label.slice(0, room - 1)}…` : label))
      .reverse();
  }
  return { ...AXIS, size, grid: { show: false }, splits, values };
}

/** @param {PackedChart} chart @param {number | null} least @param {number | null} most @returns {uPlot.Range.MinMax} */
function valueRange(chart, least, most) {
  if (hasLanes(chart)) return [-0.15, chart.series.length - 0.15];
  const { limits = [], reach = Infinity } = chart;
  const levels = [least, most]
    .filter((value) => value !== null)
    .map((value) => Math.max(-reach, Math.min(reach, value)))
    .concat(limits.map(({ value }) => value));
  if (levels.length === 0 || chart.series.some(({ shape }) => shape === 'stack')) levels.push(0);
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const margin = Math.max((high - low) * 0.08 || Math.abs(high) * 0.05 || 1, 10 ** -chart.digits);
  return [low === 0 && high > 0 ? 0 : low - margin, high + margin];
}

/** @param {uPlot} plot @param {PackedChart} chart @returns {void} */
function drawLimits(plot, { limits = [] }) {
  const { ctx, bbox } = plot;
  const pixel = devicePixelRatio;
  ctx.save();
  Object.assign(ctx, { font: `${11 * pixel}px ${FONT}`, textAlign: 'right', textBaseline: 'bottom' });
  Object.assign(ctx, { strokeStyle: '#566170', fillStyle: '#566170', lineWidth: pixel });
  ctx.setLineDash([2 * pixel, 3 * pixel]);
  for (const { label, value } of limits) {
    const y = Math.round(plot.valToPos(value, 'y', true)) + 0.5;
    ctx.beginPath();
    ctx.moveTo(bbox.left, y);
    ctx.lineTo(bbox.left + bbox.width, y);
    ctx.stroke();
    ctx.fillText(label, bbox.left + bbox.width, y - 2 * pixel);
  }
  ctx.restore();
}

/** @param {uPlot} plot @param {PackedChart} chart @returns {void} */
function drawMarks(plot, { marks = [] }) {
  const { ctx, bbox } = plot;
  ctx.save();
  Object.assign(ctx, {
    font: `${11 * devicePixelRatio}px ${FONT}`,
    fillStyle: '#c1272d',
    textBaseline: 'top',
  });
  for (const { label, time } of marks) {
    const x = plot.valToPos(time, 'x', true);
    if (x < bbox.left || x > bbox.left + bbox.width) continue;
    const side = x < bbox.left + bbox.width / 2 ? 1 : -1;
    ctx.textAlign = 'center';
    ctx.fillText('▼', x, 0);
    ctx.textAlign = side > 0 ? 'left' : 'right';
    ctx.fillText(label, x + side * 8 * devicePixelRatio, 0);
  }
  ctx.restore();
}

/** @param {uPlot} plot @param {Listener} listener @returns {void} */
function listenToPointer(plot, listener) {
  const { over } = plot;
  /** @param {MouseEvent} event @returns {number} */
  const timeAt = ({ clientX }) => plot.posToVal(clientX - over.getBoundingClientRect().left, 'x');
  let [pressedAt, pinning] = [0, 0];
  over.addEventListener('pointermove', (event) => listener.hover(timeAt(event)));
  over.addEventListener('pointerdown', (event) => {
    clearTimeout(pinning);
    pressedAt = event.clientX;
    listener.hover(timeAt(event));
  });
  over.addEventListener('pointerup', (event) => {
    if (event.button === 0 && Math.abs(event.clientX - pressedAt) < LEAST_DRAG)
      pinning = setTimeout(listener.pin, DOUBLE_CLICK_MS, timeAt(event));
  });
  over.addEventListener('mouseleave', () => listener.hover());
  over.addEventListener('dblclick', () => {
    clearTimeout(pinning);
    listener.zoom();
  });
}

/** @param {PackedChart} chart @returns {Span} All of its time. */
export function extentOf(chart) {
  const times = timesOf(chart);
  return { min: times[0], max: Math.max(times[times.length - 1], times[0] + chart.step) };
}

/**
 * Draws at once, which printing needs.
 * @param {HTMLElement} box @param {PackedChart} chart @param {boolean[]} shown @param {number} width
 * @param {() => Span | undefined} span @param {Listener} listener @returns {uPlot}
 */
export function createPlot(box, chart, shown, width, span, listener) {
  const times = timesOf(chart);
  const layers = layersOf(chart, shown);
  const whole = extentOf(chart);
  /** @param {uPlot} plot @returns {void} */
  function zoomToSelection(plot) {
    const { left, width } = plot.select;
    if (width < LEAST_DRAG) return;
    const [min, max] = [plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')];
    const spare = Math.max(0, 3 * chart.step - (max - min)) / 2;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    listener.zoom({ min: min - spare, max: max + spare });
  }
  /** @type {uPlot.Options} */
  const options = {
    width,
    height: heightOf(chart),
    padding: [10, 20, 0, 0],
    legend: { show: false },
    cursor: { show: true, x: false, y: false, points: { show: false }, drag: { setScale: false } },
    scales: {
      x: { time: false, range: () => [(span() ?? whole).min, (span() ?? whole).max] },
      y: { range: (_, least, most) => valueRange(chart, least, most) },
    },
    axes: [timeAxis(chart), valueAxis(chart)],
    series: [{}, ...layers.map(({ style }) => ({ ...style, points: { show: false } }))],
    hooks: {
      setSelect: [zoomToSelection],
      drawAxes: [(plot) => drawLimits(plot, chart)],
      draw: [(plot) => drawMarks(plot, chart)],
    },
  };
  const plot = new uPlot(options, [times, ...layers.map(({ points }) => points)], box);
  plot.batch(() => undefined);
  listenToPointer(plot, listener);
  return plot;
}
