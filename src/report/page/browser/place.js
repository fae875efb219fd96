// Replaces a live page's content without disturbing its reader.
import { drawOnScreen, takeUp } from './charts.js';
import { choose } from './controls.js';

const PARTS = ['header', 'nav > div', 'main', 'footer'];
const CONTROLS = 'a, button, summary';
const LANDMARKS = 'main :is(h2, figure, .table, .tiles)';

/** @type {{ clientX: number, clientY: number } | undefined} */
let pointer;
let isPressed = false;
/** @type {Document | undefined} The content that came last. */
let newest;

/** Follows the pointer, so that `replaceContent` knows where it is and what it does. @returns {void} */
export function trackPointer() {
  for (const type of /** @type {const} */ (['pointerdown', 'pointermove', 'pointerup', 'pointercancel']))
    addEventListener(type, ({ clientX, clientY, buttons, isTrusted }) => {
      if (isTrusted) [pointer, isPressed] = [{ clientX, clientY }, buttons !== 0];
    });
  document.documentElement.addEventListener('mouseleave', () => {
    pointer = undefined;
  });
  addEventListener('blur', () => {
    isPressed = false;
  });
}

/** @param {Element} element @returns {string} What it is called, apart from figures that change between updates. */
function nameOf(element) {
  const title = element.closest('figure')?.querySelector('h3')?.textContent;
  const label = element.matches('.legend button') ? element.querySelector('.label')?.textContent : '';
  const own = element.querySelector('summary, caption, thead, dt') ?? element;
  const words = element.matches('.moment')
    ? own.textContent
    : own.textContent?.replace(/^[\d,]+|[\d,]{3,}/g, '');
  return JSON.stringify([
    element.closest('section')?.querySelector('h2')?.textContent,
    title ?? words,
    label,
  ]);
}

/** @param {string} selector @returns {Map<string, Element>} By a key that the same element has after an update. */
function byKey(selector) {
  const [found, counts] = [new Map(), new Map()];
  for (const element of document.querySelectorAll(selector)) {
    const name = element.tagName + nameOf(element);
    counts.set(name, (counts.get(name) ?? 0) + 1);
    found.set(name + counts.get(name), element);
  }
  return found;
}

/**
 * Notes the elements that pass the test.
 * @param {string} selector @param {(element: Element) => boolean} test
 * @returns {() => Element[]} Finds them again after an update.
 */
function remember(selector, test) {
  const keys = [...byKey(selector)].filter(([, element]) => test(element)).map(([key]) => key);
  return () => {
    const now = byKey(selector);
    return keys.flatMap((key) => now.get(key) ?? []);
  };
}

/** @returns {() => void} Scrolls what is under the pointer, or else first in sight, back to where it is now. */
function rememberScroll() {
  const top = scrollY;
  const inSight = [...byKey(LANDMARKS)]
    .filter(([, element]) => element.checkVisibility())
    .map(([key, element]) => ({
      key,
      box: element.getBoundingClientRect(),
      isPointed: element.matches(':hover'),
    }))
    // A reader at the very top stays there, and so sees a new notice.
    .filter(({ box, isPointed }) => box.bottom > 0 && (top > 0 || isPointed))
    .sort(
      (a, b) => Number(b.isPointed) - Number(a.isPointed) || Number(a.box.top < 0) - Number(b.box.top < 0),
    );
  return () => {
    const now = byKey(LANDMARKS);
    const anchor = inSight.find(({ key }) => now.has(key));
    const moved = anchor && (now.get(anchor.key)?.getBoundingClientRect().top ?? 0) - anchor.box.top;
    scrollTo({ top: moved === undefined ? top : scrollY + moved, behavior: 'instant' });
  };
}

/** Waits while a button is held, so that a drag or a click is not dropped. @param {string} text @returns {Promise<void>} */
export async function replaceContent(text) {
  const fresh = new DOMParser().parseFromString(text, 'text/html');
  newest = fresh;
  while (isPressed) await new Promise((resolve) => setTimeout(resolve, 100));
  if (fresh !== newest) return;
  const opened = remember('main details', (details) => details.hasAttribute('open'));
  const chosen = remember('.options button', (button) => button.getAttribute('aria-pressed') === 'true');
  const focused = remember(CONTROLS, (control) => control === document.activeElement);
  const scrollBack = rememberScroll();
  for (const part of PARTS) {
    const [old, next] = [document.querySelector(part), fresh.querySelector(part)];
    if (next && !next.isEqualNode(old)) old?.replaceWith(next);
  }
  for (const details of opened()) details.setAttribute('open', '');
  for (const button of chosen()) choose(button);
  takeUp();
  scrollBack();
  // At once, so that the charts in sight do not blink.
  drawOnScreen();
  for (const control of focused()) /** @type {HTMLElement} */ (control).focus({ preventScroll: true });
  if (pointer)
    document
      .elementFromPoint(pointer.clientX, pointer.clientY)
      ?.dispatchEvent(new PointerEvent('pointermove', pointer));
}
