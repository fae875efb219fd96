/** @module-tag slow */
// The view of a run that goes on, in Chromium.
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { getPriority } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { meanOver } from '../../src/curves/spline.js';
import { total } from '../../src/support/numbers.js';
import { isoTime, SAMPLE } from '../../src/support/time.js';
import { CHROMIUM, numberIn, openPage } from '../report/browser.js';
import { near } from '../support/in-process.js';
import { at } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { fullScenario, liveScenario, sampleAt, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, replayed, publish, held, stored, send } = shadowing(nats, influx);

const childrenOf = ({ child: { pid } }) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim().split(' ').map(Number);

test.skipIf(!CHROMIUM)(
  "it follows a run, keeps the reader's place, and says what a replay says",
  async () => {
    const { scenario, out } = await replayed('seen <b>', { hours: 2 });
    const shadow = start(scenario, ['--run', 'seen']);
    const { page, chart, text, table, drawn } = await openPage((await shadow.get('/')).url);
    const says = (selector, words) => expect.poll(() => text(selector)).toContain(words);
    await says('main', 'No sample has been scored yet');
    expect(await text('h1')).toBe('seen <b>');
    expect((await shadow.get('/plan.csv')).status).toBe(503);

    await publish(scenario, 1);
    await says('header', 'to 15 Jan 2024 01:00');
    await drawn();
    const plan = (await held('hydrotwin.seen%20<b%3E.plan.seen'))
      .map((message) => message.json())
      .findLast(({ knots }) => knots[0] === isoTime(at(1) - SAMPLE));
    const knots = plan.knots.map(Date.parse);
    const count = (knots.at(-1) - at(1)) / SAMPLE;
    const planned = Array.from({ length: count }, (_, i) =>
      meanOver(knots, plan.thermal.t.mw, at(1) + i * SAMPLE, at(1) + (i + 1) * SAMPLE),
    );
    expect((await chart('Planned dispatch: a').readings(count)).t).toEqual(near(planned, 1));

    const link = await page.getByRole('link', { name: 'Get it as a table' }).getAttribute('href');
    const rows = (await (await shadow.get(`/${link}?minutes=5`)).text())
      .split('\n')
      .map((row) => row.split(','));
    const ofUnit = rows.filter((cells) => cells.includes('thermal.t'));
    expect(ofUnit[0][0]).toBe(isoTime(at(1)));
    expect(ofUnit.map((cells) => Number(cells[rows[0].indexOf('mw')]))).toEqual(near(planned));
    expect((await shadow.get('/plan.csv?minutes=soon')).status).toBe(400);

    const hidden = chart('Dispatch: b').figure.getByRole('button').first();
    await hidden.click();
    const place = async () => (await hidden.boundingBox()).y;
    const before = await place();
    await influx.stop();
    await publish(scenario);
    await says('header', 'to 15 Jan 2024 02:00');
    await says('#status', 'Failing influx:');
    expect([
      await hidden.getAttribute('aria-pressed'),
      await page.evaluate(() => scrollY > 0),
      await place(),
    ]).toEqual(['false', true, expect.toSatisfy((now) => Math.abs(now - before) <= 1)]);
    const report = await openPage(join(out, 'report.html'));
    for (const caption of ['Total cost', 'Imbalance, MWh', 'Water'])
      expect(await table(caption)).toEqual(await report.table(caption));

    await influx.start();
    await shadow.done;
    await says('#status', 'Finished');
  },
);

test.skipIf(!CHROMIUM)(
  'after a restart it shows the last 24 hours, and the cost and saving within them',
  async () => {
    const scenario = fullScenario('long', {
      hours: 30,
      replanMinutes: 60,
      balancing: { upPerMwh: 30, downPerMwh: 20 },
    });
    await publish(scenario, 27);
    await start(scenario, ['--run', 'long', '--until', isoTime(at(27))]).done;
    const { text, table } = await openPage((await start(scenario, ['--run', 'long']).get('/')).url);
    expect(await text('header')).toContain('15 Jan 2024 03:00 to 16 Jan 2024 03:00');
    const rows = (await stored('long', 'schedule')).filter(({ time }) => Date.parse(time) >= at(3));
    const saved = (name) =>
      total(rows.filter(({ schedule }) => schedule === name).map((row) => row.netSaving));
    const costs = await table('Total cost');
    const spent = (key) =>
      total(rows.filter(({ schedule }) => schedule === 'continuous').map((row) => row[key]));
    expect(
      ['Water used', 'Total cost'].map((start) =>
        numberIn(costs.find(([label]) => label.startsWith(start))[1]),
      ),
    ).toEqual(['waterCost', 'totalCost'].map((key) => Math.round(spent(key))));
    const shown = costs.find(([label]) => label.startsWith('Net saving'));
    expect(shown.slice(2, 4).map(numberIn)).toEqual(
      ['steps15', 'steps60'].map((name) => Math.round(saved(name))),
    );
  },
);

test('it is read-only, for this machine, and holds no step up', async () => {
  const shadow = start(liveScenario('busy'), ['--run', 'busy']);
  await shadow.listening();
  const solvers = childrenOf(shadow);
  const { url, headers } = await shadow.get('/');
  const statusOf = (options) =>
    new Promise((resolve) => get(url, options, (response) => resolve(response.resume().statusCode)));
  const asked = [
    { method: 'POST' },
    { headers: { host: 'example.org' } },
    { headers: { 'if-none-match': headers.get('etag') } },
  ];
  expect(await Promise.all(asked.map(statusOf))).toEqual([405, 403, 304]);
  expect(await statusOf({ path: '/events', headers: { host: 'example.org' } })).toBe(403);

  const [writer] = childrenOf(shadow).filter((pid) => !solvers.includes(pid));
  expect(getPriority(writer)).toBe(19);
  process.kill(writer, 'SIGSTOP');
  const feed = (...frames) =>
    send(frames.map((i) => ['hydrotwin.busy.load.a', sampleAt(at(0) + i * SAMPLE)]));
  await feed(0);
  await shadow.reaches(1 / 12);
  const stuck = shadow.get('/');
  await feed(1, 2, 3, 4, 5);
  await shadow.reaches(0.5);
  process.kill(writer, 'SIGKILL');
  expect([(await stuck).status, (await shadow.get('/')).status]).toEqual([500, 200]);
});
