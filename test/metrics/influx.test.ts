import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { replay } from '../../src/commands/replay.js';
import { InfluxSink } from '../../src/metrics/influx.js';
import { imbalanceOf } from '../../src/results/imbalance.js';
import { loadScenario } from '../../src/scenario/load.js';
import { SILENT } from '../../src/support/log.js';
import { START, unit, writeScenario } from '../support/scenarios.js';
import { startInflux } from '../support/servers.js';

const LOGIN = { u: 'admin', p: 'sesame' };
const RESULTS = [
  {
    imbalances: [imbalanceOf({ time: START, area: 'a', schedule: 'continuous' }, { value: 10 }, 9, 7)],
    replanning: { time: START, fallback: 'say "why"\nand \\', timedOut: false, seconds: 1 },
  },
];

const influx = await startInflux({ auth: true });
beforeAll(async () => {
  await influx.query("CREATE USER admin WITH PASSWORD 'sesame' WITH ALL PRIVILEGES", { db: '' });
  await influx.query('CREATE DATABASE hydrotwin', LOGIN);
});
afterAll(() => influx.stop());

const { system } = loadScenario(writeScenario({ system: { thermal: [unit('t')] }, load: { a: () => 10 } }));
const open = (keys) =>
  InfluxSink.open({
    url: influx.url,
    bucket: 'hydrotwin',
    org: 'o',
    token: 'admin:sesame',
    scenario: 's',
    run: 'r',
    system,
    patienceSeconds: 60,
    log: SILENT,
    ...keys,
  });

test('1.6 takes a login, and a database whose name looks like a query', async () => {
  const bucket = 'x"; DROP DATABASE "hydrotwin';
  await (await open({ bucket })).write(RESULTS);
  const rows = (measurement) => influx.query(`SELECT * FROM ${measurement}`, { ...LOGIN, db: bucket });
  const tags = { time: '2024-01-15T00:00:00Z', scenario: 's', run: 'r' };
  expect(await rows('imbalance')).toEqual([
    {
      ...tags,
      area: 'a',
      schedule: 'continuous',
      mw: 3,
      structuralMw: 2,
      forecastErrorMw: 1,
      loadMw: 10,
      forecastMw: 9,
      supplyMw: 7,
      filled: false,
      spike: false,
      counted: true,
      deliveryMw: 0,
      deliveryMwh: 0,
      mwh: 0.25,
    },
  ]);
  expect(await rows('step')).toEqual([{ ...tags, fallback: 1, timedOut: 0, reason: 'say "why" and \\' }]);
  expect(await influx.query('SHOW DATABASES', LOGIN)).toContainEqual({ name: 'hydrotwin' });
});

test('a refused write is an error at once, without the secret', async () => {
  const error = await (await open({ token: 'admin:mistaken', patienceSeconds: Infinity }))
    .write(RESULTS)
    .catch((thrown) => thrown);
  expect(error.message).toMatch(
    /did not take the results from 2024-01-15T00:00:00Z on: .*authorization.*set INFLUX_TOKEN/,
  );
  expect(error.message).not.toMatch(/mistaken/);
});

/** Debian ships no later InfluxDB. This gives the real 1.6 a later version's front, which is busy at first. */
async function laterVersion(version, busy, refusal = () => undefined) {
  const writes = [];
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, influx.url);
    const body = await text(request);
    if (pathname !== '/api/v2/write')
      return response.writeHead(pathname === '/ping' ? 204 : 404, { 'x-influxdb-version': version }).end();
    const [status, message] = refusal(body) ?? [];
    if (status)
      return response
        .writeHead(status, { 'content-type': 'application/json' })
        .end(JSON.stringify({ message }));
    if (
      writes.push({ ...Object.fromEntries(searchParams), authorization: request.headers.authorization }) <=
      busy
    )
      return response.writeHead(503).end();
    const query = new URLSearchParams({
      ...LOGIN,
      db: searchParams.get('bucket'),
      precision: searchParams.get('precision'),
    });
    return response
      .writeHead((await fetch(`${influx.url}/write?${query}`, { method: 'POST', body })).status)
      .end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, writes };
}

test.each(['1.8.10', '1.11.8', 'v2.7.4', '3.0.1'])(
  '%s is written through the v2 endpoint, again if it was busy',
  async (version) => {
    const { url, writes } = await laterVersion(version, 1);
    await (await open({ url, token: 'secret', run: version })).write(RESULTS);
    const expected = { org: 'o', bucket: 'hydrotwin', precision: 'ms', authorization: 'Token secret' };
    expect(writes).toEqual([expected, expected]);
    expect(await influx.query(`SELECT mw FROM imbalance WHERE run = '${version}'`, LOGIN)).toEqual([
      { time: '2024-01-15T00:00:00Z', mw: 3 },
    ]);
  },
);

test.each([
  [404, 'bucket "hydrotwin" not found', /create "hydrotwin"/],
  [403, 'insufficient permissions for write', /set INFLUX_TOKEN/],
  [422, 'partial write: points beyond retention policy dropped=1', /lengthen the retention/],
  [500, 'partial write: points beyond retention policy dropped=1', /lengthen the retention/],
])('%i %s is not tried again', async (status, message, cure) => {
  const { url } = await laterVersion('v2.7.4', 0, () => [status, message]);
  await expect((await open({ url, patienceSeconds: Infinity })).write(RESULTS)).rejects.toThrow(cure);
});

test.each([
  ['1.8.10', `Basic ${btoa('me:open sesame')}`],
  ['v2.7.4', 'Token me:open sesame'],
])('%s gets a token with a colon and a space in the form that it takes', async (version, authorization) => {
  const { url, writes } = await laterVersion(version, 0);
  await (await open({ url, token: 'me:open sesame', run: 'spaced' })).write(RESULTS);
  expect(writes).toMatchObject([{ authorization }]);
});

test.each([
  [
    422,
    'failure writing points to database: partial write: field type conflict: input field "seconds" dropped=1',
    0,
  ],
  [400, 'parsing failed for write_lp endpoint: invalid column type for column seconds', 1],
])('a live run goes on after %i %s, and counts the point', async (status, message, further) => {
  const { url, writes } = await laterVersion('3.0.1', 0, (body) =>
    body.includes('timing') ? [status, message] : undefined,
  );
  const sink = await open({ url, run: 'rejected', skipsRejected: true });
  await sink.resume(40);
  await sink.write(RESULTS);
  // Without a count nothing is known to be stored, so the rest is sent again.
  expect([sink.mark, sink.loss, writes.length]).toEqual([
    41,
    expect.stringMatching(/another writer/),
    further,
  ]);
  await sink.write([{ imbalances: RESULTS[0].imbalances }]);
  expect([sink.mark, sink.loss]).toEqual([41, undefined]);
});

test.each([
  [400, 'organization name "o" is invalid'],
  [404, 'bucket "hydrotwin" not found'],
  [401, 'unauthorized access'],
])('%i %s ends even a live run, which would otherwise lose every point', async (status, message) => {
  const { url } = await laterVersion('v2.7.4', 0, () => [status, message]);
  await expect((await open({ url, skipsRejected: true })).write(RESULTS)).rejects.toThrow(message);
});

test('a write that is too large is sent in smaller ones', async () => {
  const { url, writes } = await laterVersion('v2.7.4', 0, (body) =>
    body.trim().includes('\n') ? [413, 'too large'] : undefined,
  );
  await (await open({ url, run: 'small' })).write(RESULTS);
  expect([
    writes.length,
    (await influx.query("SELECT * FROM imbalance, step, timing WHERE run = 'small'", LOGIN)).length,
  ]).toEqual([3, 3]);
});

test('a server that stays away is an error once patience ends', async () => {
  const { url } = await laterVersion('v2.7.4', Infinity);
  await expect((await open({ url, patienceSeconds: 0 })).write(RESULTS)).rejects.toThrow(
    /did not take the results/,
  );
});

/** An InfluxDB 2 or 3 that keeps the requests that it gets, and answers each with the status that `answer` gives. */
async function recording(answer) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const isPing = request.url === '/ping';
    if (!isPing) requests.push({ url: request.url, body: await text(request) });
    response.writeHead(isPing ? 204 : await answer()).end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

test('a replay sends the frames that came during a write together', { tags: 'slow' }, async () => {
  const keys = { system: { thermal: [unit('t')] }, load: { a: () => 20 }, hours: 2, replanMinutes: 60 };
  const computed = new EventEmitter();
  const allComputed = once(computed, 'all');
  const { url, requests } = await recording(() => allComputed.then(() => 204));
  const onProgress = (done, total) => done === total && computed.emit('all');
  await replay(loadScenario(writeScenario(keys)), { influx: url, onProgress });
  expect(requests).toHaveLength(2);
});

test.each([
  [204, []],
  [404, [expect.stringMatching(/did not delete/)]],
])('points that are taken back are deleted by their tags, with the answer %i', async (status, warnings) => {
  const [{ url, requests }, warned] = [await recording(() => status), []];
  const log = { ...SILENT, warn: (_, message) => warned.push(message) };
  await (await open({ url, run: 'a "b"', log })).forget(START);
  expect([requests[0].url, JSON.parse(requests[0].body), warned]).toEqual([
    '/api/v2/delete?org=o&bucket=hydrotwin',
    {
      start: '2024-01-15T00:00:00Z',
      stop: expect.any(String),
      predicate: 'scenario="s" AND run="a \\"b\\""',
    },
    warnings,
  ]);
});
