import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type Content, Html, html } from './html.js';

export interface Section {
  readonly title: string;
  readonly content: Content;
  /** Only its heading shows until the reader opens it. */
  readonly isFolded?: boolean;
}

export interface Page {
  readonly title: string;
  readonly subtitle?: Content;
  /** The IANA zone of every chart. */
  readonly timezone: string;
  /** Each gets a heading and a link. `false` and `undefined` are passed over. */
  readonly sections: readonly (Section | false | undefined)[];
  readonly footer?: Content;
  /** It is served, fetches itself again and again, and keeps the twin's status in sight. */
  readonly live?: boolean;
  /** Where the data of a live page end. */
  readonly until?: number;
}

/** In `browser/`, each after those that it imports. */
const MODULES = [
  'clock.js',
  'layers.js',
  'legend.js',
  'plot.js',
  'view.js',
  'charts.js',
  'controls.js',
  'place.js',
  'status.js',
  'follow.js',
  'main.js',
];
const STYLES = ['page.css', 'chart.css', 'status.css', 'print.css'];

function own(name: string): string {
  return readFileSync(new URL(`./browser/${name}`, import.meta.url), 'utf8');
}

function uplot(name: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`uplot/${name}`), 'utf8');
}

/** The modules become one, so their top-level names must differ. A browser hashes it with plain line ends. */
function script(): string {
  return [
    `/*! uPlot\n\n${uplot('LICENSE')}\n*/`,
    uplot('dist/uPlot.iife.min.js'),
    ...MODULES.map((name) => own(name).replace(/^import [^;]+;/gm, '')),
  ]
    .join('\n')
    .replaceAll('\r\n', '\n');
}

function sectionOf({ title, content, isFolded }: Section, index: number): Html {
  const heading = html`<h2>${title}</h2>`;
  const body = isFolded
    ? html`<details><summary>${heading}</summary>${content}</details>`
    : [heading, content];
  return html`<section id="section-${index + 1}">${body}</section>\n`;
}

/** The script fills it in. Its height is fixed, so that news never moves the page. */
const STATUS_BAR = html`<details id="status"><summary><b role="status">Connecting</b><span class="reasons"></span><span class="age"></span></summary><ul></ul></details>`;

/** A whole HTML file. Its policy lets it run no script but its own, and fetch nothing unless it is live. */
export function page({ title, subtitle, timezone, sections, footer, live, until }: Page): string {
  const shown = sections.filter((section) => typeof section === 'object');
  const code = script();
  const hash = createHash('sha256').update(code).digest('base64');
  return html`<!doctype html>
<html lang="en" data-timezone="${timezone}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${hash}'${live && html`; connect-src 'self'`}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title} · Hydrotwin</title>
<style>${new Html(uplot('dist/uPlot.min.css') + STYLES.map(own).join(''))}</style>
</head>
<body>
<header><p class="brand">Hydrotwin</p><h1>${title}</h1><p>${subtitle}</p></header>
<div class="bar">${live && STATUS_BAR}
<nav><div>${shown.map((section, i) => html`<a href="#section-${i + 1}">${section.title}</a>`)}</div>
<button type="button" id="unpin" hidden></button><button type="button" id="reset" hidden>Reset zoom</button></nav></div>
<main${until !== undefined && html` data-until="${until}"`}>
<noscript><div class="notice warning">The charts need JavaScript. Open this file in a browser.</div></noscript>
${shown.map(sectionOf)}
</main>
<footer>${footer}</footer>
<script type="module">${new Html(code)}</script>
</body>
</html>
`.markup;
}
