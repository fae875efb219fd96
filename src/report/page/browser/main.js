// Starts the page's script.
import { fitPaper, refresh, takeUp } from './charts.js';
import { onClick, openSection } from './controls.js';
import { Follower } from './follow.js';

/** Fits A4 and Letter. */
const PRINT_WIDTH = 680;

addEventListener('click', onClick);
// A details element's `toggle` does not bubble.
document.addEventListener('toggle', () => refresh(), true);
addEventListener('beforeprint', () => {
  const closed = document.querySelectorAll('section > details:has(> summary > h2):not([open])');
  for (const section of closed) section.setAttribute('open', '');
  fitPaper(PRINT_WIDTH);
  /** @returns {void} */
  function afterPrint() {
    for (const section of closed) section.removeAttribute('open');
    fitPaper();
  }
  addEventListener('afterprint', afterPrint, { once: true });
});
openSection(location.hash);
takeUp();
const statusBar = document.getElementById('status');
if (statusBar) new Follower(statusBar).start();
