// The bar that keeps a live run's health, its alarms and the age of its data in sight, and the same in the tab's title.
import { shortTime } from './clock.js';

/** @import { Ending, LiveStatus } from '../../live-status.js' */
/**
 * @typedef {object} Shown
 * @property {LiveStatus['state'] | Ending['state'] | 'silent'} state
 * @property {readonly string[]} reasons
 * @property {readonly string[]} alarms
 * @property {number} time Where the data end.
 * @property {number} [ageSeconds]
 */

/** @type {Record<Shown['state'], string>} */
const STATE_NAMES = {
  ok: 'Healthy',
  degraded: 'Degraded',
  failing: 'Failing',
  silent: 'Does not answer',
  finished: 'Finished',
  stopped: 'Stopped',
  failed: 'Failed',
};
const PLAIN_TITLE = document.title;

/** @param {number} seconds @returns {string} */
function ageText(seconds) {
  if (seconds < 90) return `${Math.round(seconds)} s old`;
  return seconds < 2 * 3600 ? `${Math.round(seconds / 60)} min old` : `${Math.round(seconds / 3600)} h old`;
}

/** Leaves the same text alone, so that a screen reader does not repeat it. @param {Element | null} element @param {string} text @returns {void} */
function setText(element, text) {
  if (element && element.textContent !== text) element.textContent = text;
}

/** @param {HTMLElement} bar @param {Shown} status @returns {void} */
export function showStatus(bar, { state, reasons, alarms, time, ageSeconds }) {
  const names = [
    ...(alarms.length > 0 ? ['Alarm'] : []),
    ...(state === 'ok' && alarms.length > 0 ? [] : [STATE_NAMES[state]]),
  ];
  const age = ageSeconds === undefined ? [] : [ageText(ageSeconds)];
  const lines = [...alarms, ...reasons];
  bar.className = alarms.length > 0 ? 'alarm' : state;
  setText(bar.querySelector('b'), names.join(' · '));
  setText(bar.querySelector('.reasons'), lines.join('; '));
  setText(bar.querySelector('.age'), [`Data until ${shortTime(time)}`, ...age].join(', '));
  const list = /** @type {Element} */ (bar.querySelector('ul'));
  if (list.textContent !== lines.join(''))
    list.replaceChildren(
      ...lines.map((textContent) => Object.assign(document.createElement('li'), { textContent })),
    );
  document.title = [...names, ...age, PLAIN_TITLE].join(' · ');
}
