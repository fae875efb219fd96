// Draws the page's charts, those on the screen first, and keeps their zoom, cursors and pinned time together.
import { shortTime } from './clock.js';
import { extentOf } from './plot.js';
import { View } from './view.js';

/** @import { Span } from './plot.js' */
/** @import { Group } from './view.js' */

const resetButton = /** @type {HTMLElement} */ (document.getElementById('reset'));
const unpinButton = /** @type {HTMLElement} */ (document.getElementById('unpin'));
/** @type {Map<string | undefined, Group>} By link. */
const groups = new Map();
/** @type {Set<View>} */
const stale = new Set();
/** @type {View[]} */
let views = [];
/** @type {number | undefined} While the page is printed, the width of every chart. */
let paperWidth;

/** @param {Group} group @returns {View[]} */
function viewsIn(group) {
  return views.filter((view) => view.group === group);
}

/** One chart at a time, so that the page answers in between. @returns {void} */
function drawNext() {
  for (const view of stale) if (view.isFolded()) stale.delete(view);
  const waiting = [...stale];
  const next = waiting.find((view) => view.onScreen()) ?? waiting[0];
  stale.delete(next);
  next?.draw(paperWidth);
  if (stale.size > 0) setTimeout(drawNext);
  else document.body.setAttribute('aria-busy', 'false');
}

/** Draws them soon. @param {View[]} changed @returns {void} */
export function refresh(changed = views) {
  if (document.body.getAttribute('aria-busy') !== 'true') setTimeout(drawNext);
  document.body.setAttribute('aria-busy', 'true');
  for (const view of changed) stale.add(view);
}

/** Draws every chart at once at that width, or without one goes back to the screen's. @param {number} [width] @returns {void} */
export function fitPaper(width) {
  paperWidth = width;
  if (width === undefined) refresh();
  else for (const view of views) view.draw(width);
}

/** @returns {void} */
export function drawOnScreen() {
  for (const view of views) if (view.onScreen()) view.draw();
}

/** @returns {void} */
function showButtons() {
  const all = [...groups.values()];
  const time = groups.get(undefined)?.pinned;
  resetButton.hidden = all.every(({ span }) => span === undefined);
  unpinButton.hidden = all.every(({ pinned }) => pinned === undefined);
  unpinButton.textContent = time === undefined ? 'Unpin' : `Unpin ${shortTime(startOfStep(time))}`;
}

/** @param {number} time @returns {number} The start of the step that holds it, in the charts that have no link. */
function startOfStep(time) {
  const chart = views.find(({ chart }) => chart.link === undefined && !chart.instants)?.chart;
  return chart ? time - ((time - chart.from) % chart.step) : time;
}

/** @param {Group} group @param {Pick<Group, 'span' | 'pointed' | 'pinned'>} change @returns {void} */
function update(group, change) {
  Object.assign(group, change);
  for (const view of viewsIn(group)) view.showTimes();
  if ('span' in change) refresh(viewsIn(group));
  if ('span' in change || 'pinned' in change) showButtons();
}

/** @param {string} [link] @returns {Group} */
function groupOf(link) {
  /** @type {Group} */
  const group = groups.get(link) ?? {
    zoom: (span) => update(group, { span, pointed: undefined }),
    hover: (pointed) => update(group, { pointed }),
    pin: (pinned) => update(group, { pinned }),
  };
  groups.set(link, group);
  return group;
}

/** @param {Span} span @param {Span} whole @returns {Span | undefined} The nearest span of its length within the whole. */
function movedInto(span, whole) {
  const length = span.max - span.min;
  if (!(length < whole.max - whole.min)) return undefined;
  const min = Math.min(Math.max(span.min, whole.min), whole.max - length);
  return { min, max: min + length };
}

/** As time passes, a zoom moves along with the data, and a pin that they have left behind goes. @param {Group} group @returns {void} */
function keepWithinData(group) {
  const extents = viewsIn(group).map(({ chart }) => extentOf(chart));
  const min = Math.min(...extents.map((extent) => extent.min));
  const max = Math.max(...extents.map((extent) => extent.max));
  const { span, pinned = -Infinity } = group;
  update(group, {
    span: span && movedInto(span, { min, max }),
    pinned: pinned >= min && pinned <= max ? pinned : undefined,
    pointed: undefined,
  });
}

/** Takes up the page's figures, with what the reader chose in those before them. @returns {void} */
export function takeUp() {
  const earlier = views;
  views = [...document.querySelectorAll('figure.chart')].map(
    (figure) => new View(figure, earlier, groupOf, (view) => refresh([view])),
  );
  for (const view of earlier) view.dispose();
  stale.clear();
  for (const group of groups.values()) keepWithinData(group);
  refresh();
}

/**
 * Pins the step that begins at that time in the chart with that title, or else in the first, and moves a zoom there.
 * @param {number} start @param {string | undefined} title @returns {Element | undefined} The chart's figure.
 */
export function pinStep(start, title) {
  const view = views.find(({ chart }) => chart.title === title) ?? viewsIn(groupOf())[0];
  if (!view) return undefined;
  const { group, chart, box } = view;
  const [time, { span }] = [start + chart.step / 2, group];
  if (span && (time < span.min || time > span.max)) {
    const half = (span.max - span.min) / 2;
    group.zoom(movedInto({ min: time - half, max: time + half }, extentOf(chart)));
  }
  group.pin(time);
  return box.closest('figure') ?? undefined;
}

resetButton.addEventListener('click', () => {
  for (const group of groups.values()) group.zoom();
});
unpinButton.addEventListener('click', () => {
  for (const group of groups.values()) update(group, { pinned: undefined });
});
