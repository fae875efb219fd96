/** @module-tag slow */
// What an operator sees who keeps the live view open on a laptop.
import { afterAll, describe, expect, test } from 'vitest';
import { floorTo, HOUR, isoTime, SAMPLE, timesBetween } from '../../src/support/time.js';
import { CHROMIUM, numberIn, openPage } from '../report/browser.js';
import { summaryOf } from '../support/cli.js';
import { at } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { liveScenario, sampleAt, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, send } = shadowing(nats, influx);

/** Starts a shadow of one area and one unit, and opens its view. */
async function watch(name, { keys = {}, flags = [], env = {} } = {}) {
  const shadow = start(
    liveScenario(name, { schedules: { steps60: false }, ...keys }),
    ['--run', name, ...flags],
    env,
  );
  await shadow.listening();
  const view = await openPage((await shadow.get('/')).url, { width: 1280, height: 800 });
  return {
    ...view,
    shadow,
    says: (selector, words) => expect.poll(() => view.text(selector)).toMatch(words),
    feed: (from, to, mwAt = () => 50) =>
      send(timesBetween(from, to).map((time) => [`hydrotwin.${name}.load.a`, sampleAt(time, mwAt(time))])),
    /** Closes the page of a twin that has gone, which has logged its attempts to connect. */
    async leave() {
      await view.page.close();
      expect(view.faults.splice(0).filter((fault) => !/ERR_|connection/i.test(fault))).toEqual([]);
    },
  };
}

const rising = (time) => 50 + (time - at(0)) / SAMPLE;

describe.skipIf(!CHROMIUM)('the live view', () => {
  test('keeps health, alarms and the age of the data in sight and in the title', async () => {
    const { page, shadow, says, feed, leave } = await watch('alarm');
    await feed(at(-1), at(0.25));
    await says('header', /to 15 Jan 2024 00:15/);
    await says('#status', /^Healthy Data until 15 Jan 00:15, \d+ s old$/);
    expect(await page.title()).toMatch(/^Healthy · \d+ s old · alarm · Hydrotwin$/);

    await page.evaluate(() => scrollTo(0, 1700));
    await send([
      ['hydrotwin.alarm.outage', { time: isoTime(at(0.25)), unit: 't', from: isoTime(at(0.5)), maxMw: 22 }],
    ]);
    await feed(at(0.25), at(5 / 12));
    await says('#status', /^Alarm the plan leaves up to [\d.]+ MW unserved in a from 15 Jan 2024 00:/);
    await feed(at(5 / 12), at(0.75));
    // 28 MW lack, and the curve overshoots that a little as the unit comes down.
    await says('#status', /^Alarm up to (28|29|30).\d MW unserved in a since/);
    await says('#section-1', /^Result Up to (28|29|30).\d MW of load was not served/);
    expect([(await page.locator('#status').boundingBox()).y, await page.title()]).toEqual([
      0,
      expect.stringMatching(/^Alarm · /),
    ]);

    shadow.child.kill('SIGSTOP');
    await says('#status', /Does not answer/);
    expect(await page.title()).toContain('Does not answer');
    shadow.child.kill('SIGCONT');
    await says('#status', /^Alarm up to/);
    await nats.stop();
    await says('#status', /Failing .*NATS is away/);
    await nats.start();
    await says('#status', /^Alarm up to/);
    shadow.child.kill('SIGTERM');
    await says('#status', /^Stopped/);
    await leave();
  });

  test('lets reading go on through an update, and ends with the final figures', async () => {
    const { page, shadow, chart, says, feed, table, drawn } = await watch('calm', {
      keys: { end: isoTime(at(2)) },
    });
    const { mouse } = page;
    const reaches = (clock) => says('header', `to 15 Jan 2024 ${clock}`).then(drawn);
    await feed(at(-1), at(0.5), rising);
    await reaches('00:30');
    const ahead = chart('Planned dispatch: a');
    await mouse.move(...(await ahead.spot(0.01)));
    await mouse.down();
    await mouse.move(...(await ahead.spot(0.2)), { steps: 2 });
    await mouse.up();
    await page.getByRole('button', { name: '15-minute steps', pressed: false }).first().click();
    await page.locator('summary', { hasText: 'Solver' }).click();

    // The gap brings warnings, which stand above the chart that is being read.
    const load = chart('Load and schedules: a');
    const focused = load.figure.getByRole('button', { name: 'Continuous' });
    await focused.focus();
    await mouse.move(...(await load.spot(0.01)));
    const place = async () => [(await load.figure.boundingBox()).y, await page.evaluate(() => scrollY)];
    const [top, scrolled] = await place();
    await feed(at(7 / 12), at(1), rising);
    await reaches('01:00');
    expect(await place()).toEqual([
      expect.toSatisfy((now) => Math.abs(now - top) <= 1),
      expect.toSatisfy((now) => now > scrolled),
    ]);
    expect((await load.legend())['Realised load']).toBe('50.00');
    expect(await focused.evaluate((button) => button === document.activeElement)).toBe(true);
    for (const title of ['Dispatch of 15-minute steps: a', 'Time to plan'])
      expect(await chart(title).figure.isVisible()).toBe(true);
    const { when, t } = await ahead.readings(4);
    expect([when[0].slice(17, 22), when[3].slice(17, 19), t.every((mw) => mw > 0)]).toEqual([
      '01:00',
      '01',
      true,
    ]);
    expect(when[3].slice(17, 22) < '01:30').toBe(true);

    await mouse.move(...(await load.spot(0.26)));
    await mouse.down();
    const fetched = page.waitForResponse(
      async (response) =>
        response.url().endsWith('/') && (await response.text()).includes('to 15 Jan 2024 01:30'),
    );
    await feed(at(1), at(1.5), rising);
    await fetched;
    await mouse.move(...(await load.spot(0.49)), { steps: 2 });
    await mouse.up();
    await reaches('01:30');
    expect((await load.readings(3))['Realised load']).toEqual([53, 54, 55]);

    await feed(at(1.5), at(2), rising);
    const { schedules } = summaryOf(await shadow.done);
    await says('#status', /^Finished Data until 15 Jan 02:00$/);
    const [, cost] = (await table('Total cost')).find(([label]) => label === 'Total cost');
    expect([numberIn(cost), await page.title()]).toEqual([
      Math.round(schedules.continuous.totalCost),
      'Finished · calm · Hydrotwin',
    ]);
  });

  test('follows a run on the wall clock from frame to frame', async () => {
    // The twin's clock begins an hour back, a minute into a frame, and each SIGUSR2 puts it five minutes forward.
    const from = floorTo(Date.now(), SAMPLE) - HOUR;
    const clock = `let back = ${Date.now() - from - SAMPLE / 5}; const { now } = Date; Date.now = () => now() - back; process.on('SIGUSR2', () => { back -= ${SAMPLE}; });`;
    const { shadow, chart, says, feed, drawn } = await watch('wall', {
      keys: { start: isoTime(from) },
      flags: ['--clock', 'wall', '--until', isoTime(from + 3 * SAMPLE)],
      env: { NODE_OPTIONS: `--import data:text/javascript,${encodeURIComponent(clock)}` },
    });
    const mwAt = (time) => 50 + (time - from) / SAMPLE;
    await feed(from - HOUR, from + 3 * SAMPLE, mwAt);
    for (const frames of [1, 2, 3]) {
      shadow.child.kill('SIGUSR2');
      const until = isoTime(from + frames * SAMPLE).slice(11, 16);
      await says('header', `${until} · UTC`);
      await says(
        '#status',
        new RegExp(frames < 3 ? `^Healthy Data until .* ${until}, (\\d\\d s|\\d min) old$` : '^Finished'),
      );
      await drawn();
      expect((await chart('Load and schedules: a').readings(frames))['Realised load']).toEqual(
        [50, 51, 52].slice(0, frames),
      );
    }
    expect(summaryOf(await shadow.done)).toMatchObject({ steps: 3, missingSamples: 0 });
  });
});
