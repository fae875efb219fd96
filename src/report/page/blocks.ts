// What a page holds beside charts.
import { type Content, type Html, html } from './html.js';

export interface Table {
  readonly caption?: string;
  readonly head: readonly Content[];
  /** The first cell names its row. */
  readonly rows: readonly (readonly Content[])[];
  /** Totals, in bold. */
  readonly foot?: readonly (readonly Content[])[];
  /** How many columns hold words and so stand to the left: 1 by default. */
  readonly textColumns?: number;
}

export function table({ caption, head, rows, foot = [], textColumns = 1 }: Table): Html {
  const kind = (column: number): string => (column < textColumns ? 'text' : 'number');
  const row = ([name, ...cells]: readonly Content[]): Html =>
    html`<tr><th scope="row" class="text">${name}</th>${cells.map((cell, i) => html`<td class="${kind(i + 1)}">${cell}</td>`)}</tr>\n`;
  return html`<div class="table"><table>${caption && html`<caption>${caption}</caption>`}
<thead><tr>${head.map((cell, i) => html`<th scope="col" class="${kind(i)}">${cell}</th>`)}</tr></thead>
<tbody>${rows.map(row)}</tbody><tfoot>${foot.map(row)}</tfoot></table></div>`;
}

export interface Tile {
  readonly label: string;
  readonly value: string;
  readonly unit?: string;
  /** Lines under the value. */
  readonly details?: readonly Content[];
  readonly color?: string;
}

/** Headline figures, side by side. */
export function tiles(items: readonly Tile[]): Html {
  const tile = ({ label, value, unit, details = [], color }: Tile): Html =>
    html`<div class="tile"${color && html` style="border-top-color: ${color}"`}><dt>${label}</dt>
<dd class="value"><b>${value}</b> ${unit}</dd>${details.map((line) => line && html`<dd>${line}</dd>`)}</div>`;
  return html`<dl class="tiles">${items.map(tile)}</dl>`;
}

/** Small print. */
export function note(content: Content): Html {
  return html`<p class="note">${content}</p>`;
}

/** What a reader must not miss. */
export function notice(content: Content, level: 'info' | 'warning' | 'error' = 'warning'): Html {
  return html`<div class="notice ${level}">${content}</div>`;
}

export function list(items: readonly Content[]): Html {
  return html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;
}

/** Two to a row, where the screen is wide enough. */
export function columns(items: readonly Content[]): Html {
  return html`<div class="columns">${items}</div>`;
}

export interface Option {
  readonly label: string;
  readonly content: Content;
}

/** Shows the first option, with a button for each. The charts of the others cost nothing until they are chosen. */
export function choice(name: string, options: readonly Option[]): Content {
  if (options.length < 2) return options[0]?.content;
  const buttons = options.map(
    ({ label }, i) => html`<button type="button" aria-pressed="${String(i === 0)}">${label}</button>`,
  );
  return html`<div class="choice"><div class="options" role="group" aria-label="${name}">${name} ${buttons}</div>
${options.map(({ content }, i) => html`<div class="option"${i > 0 && html` hidden`}>${content}</div>`)}</div>`;
}

/** A link that pins a time in the charts, and goes to the chart with that title. */
export function moment(text: string, time: number, chartTitle: string): Html {
  return html`<button type="button" class="moment" data-time="${time}" data-chart="${chartTitle}">${text}</button>`;
}

/** Closed until the reader opens it. Its charts cost nothing until then. */
export function folded(summary: string, content: Content): Html {
  return html`<details><summary>${summary}</summary>${content}</details>`;
}
