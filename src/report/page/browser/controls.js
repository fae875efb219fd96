// What a click does outside the charts: on an option of a choice, on a moment, and on a link to a section.
import { pinStep } from './charts.js';

/** Shows the option that this button stands for. @param {Element} button @returns {void} */
export function choose(button) {
  const buttons = [...(button.parentElement?.children ?? [])];
  const options = button.closest('.choice')?.querySelectorAll(':scope > .option') ?? [];
  for (const [i, own] of buttons.entries()) {
    own.setAttribute('aria-pressed', String(own === button));
    options[i].toggleAttribute('hidden', own !== button);
  }
}

/** Opens every fold and option that hides the element. @param {Element} element @returns {void} */
function reveal(element) {
  for (let outer = element.parentElement; outer; outer = outer.parentElement) {
    if (outer instanceof HTMLDetailsElement) outer.open = true;
    if (!outer.matches('.option')) continue;
    const [buttons, ...options] = outer.parentElement?.children ?? [];
    choose(buttons.children[options.indexOf(outer)]);
  }
}

/** @param {string} hash Such as `#section-3`. @returns {void} */
export function openSection(hash) {
  const heading = document.getElementById(hash.slice(1))?.querySelector('h2');
  if (heading) reveal(heading);
}

/** @param {MouseEvent} event @returns {void} */
export function onClick({ target }) {
  if (!(target instanceof HTMLElement)) return;
  if (target.matches('.options button')) choose(target);
  if (target instanceof HTMLAnchorElement) openSection(target.hash);
  if (!target.matches('.moment')) return;
  const figure = pinStep(Number(target.dataset.time), target.dataset.chart);
  if (!figure) return;
  reveal(figure);
  figure.scrollIntoView({ block: 'center' });
}
