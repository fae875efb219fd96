// Keeps a page that a live run serves up to date. The status comes apart from the content, which can be slow to write.
import { shortTime } from './clock.js';
import { replaceContent, trackPointer } from './place.js';
import { showStatus } from './status.js';

/** @import { Ending, LiveStatus } from '../../live-status.js' */

const FETCH_EVERY_MS = 3000;
/** The twin sends its status every two seconds. */
const SILENT_AFTER_MS = 6000;
/** Content that lags the twin for longer is said to be behind. */
const BEHIND_AFTER_MS = 15_000;

/** @returns {number} Where the data on the page end. */
function shownUntil() {
  return Number(document.querySelector('main')?.dataset.until);
}

export class Follower {
  /** @type {LiveStatus | undefined} */
  status;
  /** @type {Ending | undefined} */
  ending;
  /** @type {string | null} The ETag of the content that is shown. */
  version = null;
  heardAt = Date.now();
  /** When the content was last known to be as new as the twin. */
  currentAt = Date.now();

  /** @param {HTMLElement} bar */
  constructor(bar) {
    this.bar = bar;
    this.source = this.listen();
  }

  /** @returns {void} */
  start() {
    trackPointer();
    setInterval(() => this.show(), 1000);
    setTimeout(() => this.keepFetching(), FETCH_EVERY_MS);
  }

  /** @returns {EventSource} */
  listen() {
    const source = new EventSource('events');
    source.addEventListener('status', ({ data }) => {
      [this.status, this.ending, this.heardAt] = [JSON.parse(data), undefined, Date.now()];
      this.show();
    });
    source.addEventListener('ending', ({ data }) => this.end(JSON.parse(data)));
    return source;
  }

  /** A run that stopped or failed may be started again, so only one that finished is let go. @param {Ending} ending @returns {Promise<void>} */
  async end(ending) {
    [this.ending, this.version] = [ending, null];
    if (ending.state === 'finished') this.source.close();
    if (ending.page) await replaceContent(ending.page);
    this.show();
  }

  /** @returns {void} */
  show() {
    const { bar, status, ending, heardAt } = this;
    const now = Date.now();
    const time = status?.time ?? shownUntil();
    const behind = time > shownUntil() ? [`the figures on this page stop at ${shortTime(shownUntil())}`] : [];
    if (behind.length === 0 || document.hidden) this.currentAt = now;
    const ageSeconds = status && status.ageSeconds + (now - heardAt) / 1000;
    if (ending) {
      showStatus(bar, { state: ending.state, reasons: [...ending.reasons, ...behind], alarms: [], time });
    } else if (now - heardAt > SILENT_AFTER_MS) {
      const reasons = ['this page shows the last that the twin said'];
      showStatus(bar, { state: 'silent', reasons, alarms: status?.alarms ?? [], time, ageSeconds });
    } else if (status) {
      const late = now - this.currentAt > BEHIND_AFTER_MS ? behind : [];
      const state = late.length > 0 && status.state === 'ok' ? 'degraded' : status.state;
      showStatus(bar, { ...status, state, reasons: [...status.reasons, ...late], ageSeconds });
    }
  }

  /** @returns {Promise<void>} */
  async fetchContent() {
    const response = await fetch(location.pathname, {
      cache: 'no-cache',
      signal: AbortSignal.timeout(60_000),
    });
    const [version, text] = [response.headers.get('etag'), await response.text()];
    if (!response.ok || version === this.version || this.ending) return;
    await replaceContent(text);
    [this.version, this.currentAt] = [version, Date.now()];
  }

  /** @returns {Promise<void>} */
  async keepFetching() {
    if (this.ending?.state === 'finished') return;
    // A browser reconnects by itself, except after an answer with an error, such as a proxy's.
    if (this.source.readyState === EventSource.CLOSED) this.source = this.listen();
    // The bar tells of a fetch that fails: either the twin is silent, or the content falls behind.
    if (!document.hidden && !this.ending) await this.fetchContent().catch(() => undefined);
    setTimeout(() => this.keepFetching(), FETCH_EVERY_MS);
  }
}
