import type { Chart, PackedChart, Series } from './chart-data.js';
import { nthColor } from './colors.js';
import { type Html, html, jsonScript } from './html.js';

/** Differences are short, and mostly zero for a plant that runs flat. */
function pack(values: Series['values'], digits: number): Series['values'] {
  const scale = 10 ** digits;
  let last = 0;
  return values.map((value) => {
    if (value === null || !Number.isFinite(value)) return null;
    const difference = Math.round(value * scale) - last;
    last += difference;
    return difference;
  });
}

/** A figure that the page's script draws, with time in the page's zone. Without series there is none. */
export function chart(given: Chart): Html {
  if (given.series.length === 0) return html``;
  const { title, unit, note, digits = 2 } = given;
  const packed: PackedChart = {
    ...given,
    digits,
    series: given.series.map((series, i) => ({
      ...series,
      color: series.color ?? nthColor(i),
      values: pack(series.values, digits),
    })),
  };
  return html`<figure class="chart">
<figcaption><h3>${title}</h3> <span class="unit">${unit}</span><span class="when"></span></figcaption>
${note && html`<p class="note">${note}</p>`}
<div class="plot" role="img" aria-label="${title}"></div><div class="legend"></div>${jsonScript(packed)}
</figure>`;
}
