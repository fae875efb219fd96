import { unpack } from './layers.js';
import { Legend } from './legend.js';
import { createPlot, heightOf } from './plot.js';

/** @import { Listener, Span } from './plot.js' */
/** @typedef {Listener & { span?: Span, pointed?: number, pinned?: number }} Group What linked charts share. */

/** One figure. */
export class View {
  /** @type {uPlot | undefined} */
  plot;
  cursor = Object.assign(document.createElement('div'), { className: 'cursor', hidden: true });
  pin = Object.assign(document.createElement('div'), { className: 'cursor pin', hidden: true });

  /**
   * @param {Element} figure @param {View[]} earlier Those that it may be a newer form of.
   * @param {(link?: string) => Group} groupOf @param {(view: View) => void} onResize
   */
  constructor(figure, earlier, groupOf, onResize) {
    this.box = /** @type {HTMLElement} */ (figure.querySelector('.plot'));
    /** @type {ReturnType<typeof unpack>} */
    this.chart = unpack(JSON.parse(figure.querySelector('script')?.textContent ?? ''));
    this.group = groupOf(this.chart.link);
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
    this.observer = new ResizeObserver(() => onResize(this));
    this.observer.observe(this.box);
  }

  /** @returns {void} */
  dispose() {
    this.observer.disconnect();
    this.plot?.destroy();
  }

  /** @returns {boolean} */
  isFolded() {
    return this.box.closest('details:not([open]), [hidden]') !== null;
  }

  /** @returns {boolean} */
  onScreen() {
    if (this.isFolded()) return false;
    const { top, bottom } = this.box.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  }

  /** @param {number} [width] That of its box by default. @returns {void} */
  draw(width) {
    const { box, chart, plot, group } = this;
    if (this.isFolded() || box.clientWidth === 0) return;
    width ??= box.clientWidth;
    if (plot) {
      const size = { width, height: plot.height };
      plot.batch(() => {
        plot.setSize(size);
        plot.setData(plot.data);
      });
    } else {
      this.plot = createPlot(box, chart, this.legend.shown, width, () => group.span, group);
      this.plot.over.append(this.cursor, this.pin);
    }
    this.showTimes();
  }

  /** The legend gives the values under the pointer, or else those at the pinned time. @returns {void} */
  showTimes() {
    const { pointed, pinned } = this.group;
    this.legend.read(pointed ?? pinned);
    this.placeLine(this.cursor, pointed);
    this.placeLine(this.pin, pinned);
  }

  /** @param {HTMLElement} line @param {number | undefined} time @returns {void} */
  placeLine(line, time) {
    const { min = Infinity, max = -Infinity } = this.plot?.scales.x ?? {};
    line.hidden = time === undefined || !(time >= min && time <= max);
    if (time !== undefined) line.style.left = `${(100 * (time - min)) / (max - min)}%`;
  }
}
