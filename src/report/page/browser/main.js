// Draws the page's charts, those on the screen first, and keeps their zoom and cursors together.
import { follow } from './follow.js';
import { unpack } from './layers.js';
import { Legend } from './legend.js';
import { createPlot, heightOf } from './plot.js';

/** @import { Span } from './plot.js' */

/** Fits A4 and Letter. */
const PRINT_WIDTH = 680;

/** @type {Map<string | undefined, Span>} By link. */
const zooms = new Map();
/** @type {Set<View>} */
const stale = new Set();
const resetButton = /** @type {HTMLElement} */ (document.getElementById('reset'));
let printing = false;

/** One figure. */
class View {
  /** @type {uPlot | undefined} */
  plot;
  cursor = Object.assign(document.createElement('div'), { className: 'cursor', hidden: true });

  /** @param {Element} figure @param {View[]} earlier Those that it may be a newer form of. */
  constructor(figure, earlier) {
    this.box = /** @type {HTMLElement} */ (figure.querySelector('.plot'));
    /** @type {ReturnType<typeof unpack>} */
    this.chart = unpack(JSON.parse(figure.querySelector('script')?.textContent ?? ''));
    /** @type {View | undefined} */
    const old = earlier.find(({ chart }) => chart.title === this.chart.title);
    const picked = new Map(old?.chart.series.map(({ label }, i) => [label, old.legend.shown[i]]));
    const shown = this.chart.series.map(({ label, hidden }) => picked.get(label) ?? !hidden);
    this.box.style.height = `${heightOf(this.chart)}px`;
    this.legend = new Legend(figure, this.chart, shown, () => {
      this.plot?.destroy();
      this.plot = undefined;
      this.draw();
    });
    this.observer = new ResizeObserver(() => refresh([this]));
    this.observer.observe(this.box);
  }

  /** @returns {void} */
  dispose() {
    this.observer.disconnect();
    this.plot?.destroy();
    stale.delete(this);
  }

  /** @returns {boolean} */
  onScreen() {
    const { top, bottom } = this.box.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  }

  /** @returns {void} */
  draw() {
    const { box, chart, plot } = this;
    stale.delete(this);
    if (box.closest('details:not([open])') || box.clientWidth === 0) return;
    const width = printing ? PRINT_WIDTH : box.clientWidth;
    if (plot) {
      plot.batch(() => {
        plot.setSize({ width, height: plot.height });
        plot.setData(plot.data);
      });
      return;
    }
    this.plot = createPlot(box, chart, this.legend.shown, width, () => zooms.get(chart.link), {
      zoom: (span) => zoom(chart.link, span),
      hover: (time) => {
        for (const view of linked(chart.link)) view.point(time);
      },
    });
    this.plot.over.append(this.cursor);
  }

  /** @param {number | undefined} time @returns {void} */
  point(time) {
    this.legend.read(time);
    const left = time === undefined ? -1 : (this.plot?.valToPos(time, 'x') ?? -1);
    this.cursor.hidden = left < 0;
    this.cursor.style.left = `${Math.min(left, this.plot?.width ?? 0)}px`;
  }
}

/** @type {View[]} */
let views = [];

/** Takes up the page's figures, with the series that the reader chose in those before them. @returns {void} */
function takeUp() {
  const earlier = views;
  views = [...document.querySelectorAll('figure.chart')].map((figure) => new View(figure, earlier));
  for (const view of earlier) view.dispose();
  refresh(views);
}

/** @param {string | undefined} link @returns {View[]} */
function linked(link) {
  return views.filter(({ chart }) => chart.link === link);
}

/** One chart at a time, so that the page answers in between. @returns {void} */
function drawNext() {
  const waiting = [...stale];
  (waiting.find((view) => view.onScreen()) ?? waiting[0])?.draw();
  if (stale.size > 0) setTimeout(drawNext);
  else document.body.setAttribute('aria-busy', 'false');
}

/** @param {View[]} changed @returns {void} */
function refresh(changed) {
  if (document.body.getAttribute('aria-busy') !== 'true') setTimeout(drawNext);
  document.body.setAttribute('aria-busy', 'true');
  for (const view of changed) stale.add(view);
}

/** @param {string | undefined} link @param {Span} [span] @returns {void} */
function zoom(link, span) {
  if (span) zooms.set(link, span);
  else zooms.delete(link);
  resetButton.hidden = zooms.size === 0;
  for (const view of linked(link)) view.point(undefined);
  refresh(linked(link));
}

resetButton.addEventListener('click', () => {
  for (const link of [...zooms.keys()]) zoom(link);
});
// A details element's `toggle` does not bubble.
document.addEventListener('toggle', () => refresh(views), true);
addEventListener('beforeprint', () => {
  printing = true;
  for (const view of views) view.draw();
});
addEventListener('afterprint', () => {
  printing = false;
  refresh(views);
});
takeUp();
if (document.getElementById('lost'))
  follow(() => {
    takeUp();
    // At once, so that the charts in sight do not blink.
    for (const view of views) if (view.onScreen()) view.draw();
  });
