import { spanLabel } from './clock.js';
import { countOf } from './layers.js';

/** @import { PackedChart } from '../chart-data.js' */

/** @param {number} value @param {number} least @param {number} most Decimals. @returns {string} */
export function numberText(value, least, most = least) {
  const digits = { minimumFractionDigits: least, maximumFractionDigits: most };
  return (value + 0).toLocaleString('en-US', digits).replace('-', '−');
}

/** @param {Element} parent @param {string} tag @param {string} className @returns {HTMLElement} */
function addElement(parent, tag, className) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

/** @param {PackedChart} chart @param {number} time @returns {number} The step that holds it, or the nearest instant. */
function indexAt({ from, step, instants, times }, time) {
  if (times) return times.findIndex((own, i) => time < (own + (times[i + 1] ?? Infinity)) / 2);
  return Math[instants ? 'round' : 'floor']((time - from) / step);
}

/** @param {PackedChart} chart @param {number} index @returns {string} */
function placeLabel({ from, step, instants, times, axis }, index) {
  const start = times?.[index] ?? from + index * step;
  return axis ? `${axis}s ${start} to ${start + step}` : spanLabel(start, instants ? 0 : step);
}

/** Names the series, gives their values at the cursor, and lets the reader hide them. */
export class Legend {
  /** @param {Element} figure @param {PackedChart} chart @param {boolean[]} shown @param {() => void} onToggle */
  constructor(figure, chart, shown, onToggle) {
    const box = /** @type {HTMLElement} */ (figure.querySelector('.legend'));
    const longest = Math.max(
      ...chart.series.map(({ label, remark }) => label.length + (remark ? remark.text.length + 6 : 0)),
    );
    box.style.setProperty('--entry', `calc(var(--beside-label) + ${16 + 6.3 * Math.min(longest, 40)}px)`);
    this.chart = chart;
    this.when = /** @type {Element} */ (figure.querySelector('.when'));
    this.shown = shown;
    this.cells = chart.series.map(({ label, color, shape = 'line', dashed }, i) => {
      const button = addElement(box, 'button', shape);
      button.setAttribute('aria-pressed', String(this.shown[i]));
      button.addEventListener('click', () => {
        this.shown[i] = !this.shown[i];
        button.setAttribute('aria-pressed', String(this.shown[i]));
        onToggle();
      });
      addElement(button, 'i', dashed ? 'dashed' : '').style.color = color;
      addElement(button, 'span', 'label').textContent = label;
      return addElement(button, 'span', 'reading');
    });
  }

  /** @param {number | undefined} time @returns {void} */
  read(time) {
    const { series, digits } = this.chart;
    const index = time === undefined ? -1 : indexAt(this.chart, time);
    const within = index >= 0 && index < countOf(this.chart);
    this.when.textContent = within ? placeLabel(this.chart, index) : '';
    for (const [i, cell] of this.cells.entries()) {
      const value = series[i].values[index] ?? null;
      const text = value === null ? 'no data' : numberText(value, digits);
      const { remark } = series[i];
      cell.textContent = within ? text + (remark?.at.includes(index) ? ` (${remark.text})` : '') : '';
    }
  }
}
