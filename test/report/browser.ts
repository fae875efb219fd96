// Opens a page in Chromium, or in the Firefox that `HYDROTWIN_FIREFOX` names, and reads it as a reader would.
import { pathToFileURL } from 'node:url';
import { type Browser, chromium, firefox } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { provideChromium, QUIET_FLAGS } from '../../scripts/chromium.js';

export const CHROMIUM = provideChromium();
export const FIREFOX = process.env.HYDROTWIN_FIREFOX;

const launch = () =>
  FIREFOX
    ? firefox.launch({ channel: 'moz-firefox', executablePath: FIREFOX })
    : chromium.launch({ executablePath: CHROMIUM, args: QUIET_FLAGS });

let launched: Promise<Browser> | undefined;
afterAll(async () => (await launched)?.close());

/** Null for a dash or a gap. */
export const numberIn = (text) =>
  /\d/.test(text) ? Number(text.replace('−', '-').replaceAll(',', '')) : null;

/** The test fails if the page logs an error, opens a dialog or asks for anything but itself and its run's events. */
export async function openPage(file, { width = 1200, height = 900 } = {}) {
  const served = file.startsWith('http:');
  launched ??= launch();
  // The reader sits in a zone and a locale that no scenario has.
  const settings = { timezoneId: 'America/Santiago', locale: 'de-DE', offline: !served };
  const page = await (await launched).newPage({ ...settings, viewport: { width, height } });
  const url = served ? file : pathToFileURL(file).href;
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => faults.push(message.text()));
  page.on('dialog', (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on(
    'request',
    (request) => [url, `${url}events`].includes(request.url()) || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  // Keeps the text that each canvas last drew.
  await page.addInitScript(() => {
    const { fillText, clearRect } = CanvasRenderingContext2D.prototype;
    Object.assign(CanvasRenderingContext2D.prototype, {
      clearRect(...args) {
        this.canvas.texts = [];
        clearRect.apply(this, args);
      },
      fillText(...args) {
        this.canvas.texts.push(args[0]);
        fillText.apply(this, args);
      },
    });
  });
  await page.goto(url);
  const drawn = () => page.waitForSelector('body[aria-busy=false]');
  await drawn();

  function chart(title) {
    const figure = page
      .locator('figure')
      .filter({ has: page.getByRole('heading', { name: title, exact: true, includeHidden: true }) });
    /** Opens the folds around it, and waits until it is drawn. */
    async function unfold() {
      await figure.evaluate((element) => {
        for (let fold = element.closest('details'); fold; fold = fold.parentElement.closest('details'))
          fold.open = true;
      });
      await figure.locator('canvas').waitFor();
    }
    return {
      figure,
      /** What the legend says now, by label. */
      legend: async () =>
        Object.fromEntries(
          await figure
            .locator('.legend button')
            .evaluateAll((all) =>
              all.map(({ children }) => [children[1].textContent, children[2].textContent]),
            ),
        ),
      /** The page's coordinates of a point, given as fractions of the plot. */
      async spot(x) {
        await figure.scrollIntoViewIfNeeded();
        const box = await figure.locator('.u-over').boundingBox();
        return [Math.round(box.x + x * box.width), Math.round(box.y + box.height / 2)];
      },
      axisTexts: () => unfold().then(() => figure.locator('canvas').evaluate((canvas) => canvas.texts)),
      /** What the legend says with the pointer over each of `count` samples, or of `count` + 1 instants. */
      async readings(count, instants = false) {
        await unfold();
        const places = Array.from(
          { length: count + Number(instants) },
          (_, i) => (i + (instants ? 0 : 0.5)) / count,
        );
        const [labels, ...rows] = await figure.evaluate((element, places) => {
          const over = element.querySelector('.u-over');
          const { left, width } = over.getBoundingClientRect();
          const texts = (selector) => [...element.querySelectorAll(selector)].map((one) => one.textContent);
          const read = (place) => {
            over.dispatchEvent(new PointerEvent('pointermove', { clientX: left + place * width }));
            return texts('.when, .reading');
          };
          return [texts('.label'), ...places.map(read)];
        }, places);
        const columns = labels.map((label, i) => [label, rows.map((row) => numberIn(row[i + 1]))]);
        return { when: rows.map(([when]) => when), ...Object.fromEntries(columns) };
      },
      /** Whether anything coloured is drawn at that fraction of the plot's width. */
      inked: (x) =>
        figure.evaluate((element, x) => {
          const [canvas, over] = [element.querySelector('canvas'), element.querySelector('.u-over')];
          const column = [over.offsetLeft + x * over.offsetWidth, over.offsetTop, 1, over.offsetHeight];
          const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
          copy.drawImage(canvas, 0, 0);
          const { data } = copy.getImageData(...column);
          return data.some((red, i) => i % 4 === 0 && data[i + 3] > 100 && red < 200);
        }, x),
    };
  }

  /** The rows of the table whose caption begins so. */
  const table = (caption) =>
    page.evaluate((caption) => {
      const found = [...document.querySelectorAll('table')].find((one) =>
        one.textContent.trim().startsWith(caption),
      );
      return [...found.rows].map((row) => [...row.cells].map((cell) => cell.textContent));
    }, caption);
  const text = async (selector) =>
    (await page.locator(selector).allInnerTexts()).join(' ').replace(/\s+/g, ' ');
  return { page, faults, drawn, chart, table, text };
}
