// Keeps a page that a live run serves up to date.

const EVERY_MS = 3000;
const PARTS = ['header', 'nav > div', 'main', 'footer'];

/** @param {Document} fresh @returns {void} */
function adopt(fresh) {
  const opened = [...document.querySelectorAll('details')].map(({ open }) => open);
  for (const [i, details] of fresh.querySelectorAll('details').entries()) details.open = opened[i] ?? false;
  for (const part of PARTS) document.querySelector(part)?.replaceWith(fresh.querySelector(part) ?? '');
}

/** @param {() => void} redraw Called after the content has been replaced. @returns {void} */
export function follow(redraw) {
  const lost = /** @type {HTMLElement} */ (document.getElementById('lost'));
  /** @type {string | null} */
  let shown = null;
  async function poll() {
    const response = await fetch(location.pathname, {
      cache: 'no-cache',
      signal: AbortSignal.timeout(60_000),
    });
    if (!response.ok) throw new Error(response.statusText);
    const [version, text] = [response.headers.get('etag'), await response.text()];
    if (version === shown) return;
    const top = scrollY;
    adopt(new DOMParser().parseFromString(text, 'text/html'));
    redraw();
    scrollTo({ top, behavior: 'instant' });
    shown = version;
  }
  async function again() {
    if (!document.hidden)
      lost.hidden = await poll().then(
        () => true,
        () => false,
      );
    setTimeout(again, EVERY_MS);
  }
  setTimeout(again, EVERY_MS);
}
