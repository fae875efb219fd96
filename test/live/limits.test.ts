/** @module-tag slow */
// Servers that are set up otherwise than the twin would have it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { OldPlans } from '../../src/live/old-plans.js';
import { Link } from '../../src/streams/nats/connection.js';
import { DAY, isoTime, timesBetween } from '../../src/support/time.js';
import { cli, summaryOf } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { at } from '../support/scenarios.js';
import { CURRENT_NATS, NATS_VERSIONS, startInflux, startNats } from '../support/servers.js';
import { liveScenario, sampleAt, shadowing } from '../support/shadow.js';

const influx = await startInflux();
afterAll(() => influx.stop());

async function setUp(command = undefined, config = 'jetstream {}', database = influx) {
  const file = join(scratch(), 'nats.conf');
  writeFileSync(file, config);
  const nats = await startNats(['-c', file], command);
  onTestFinished(() => nats.stop());
  const tools = shadowing(nats, database);
  return {
    ...tools,
    nats,
    addStream: (name, subjects, keys = {}) =>
      tools.connected((_, { streams }) => streams.add({ name, subjects, ...keys })),
    feed: (subject, from, to) =>
      tools.send(timesBetween(at(from), at(to)).map((time) => [subject, sampleAt(time)])),
  };
}
const until = (hours, run) => ['--until', isoTime(at(hours)), '--run', run];

describe.for(NATS_VERSIONS)('the %s nats-server', ([version, command]) => {
  test.skipIf(!command)("a site's stream that is replaced is followed, across a restart", async () => {
    const { nats, start, addStream, feed, connected } = await setUp(command);
    const scenario = liveScenario('moved', { load: { a: { nats: { subject: 'scada.p' } } } });
    await addStream('old', ['scada.>']);
    await feed('scada.p', -1, 0.5);
    const shadow = start(scenario, until(1, `moved-${version}`));
    await shadow.reaches(0.5);
    await connected((_, { streams }) => streams.delete('old'));
    await nats.stop();
    await nats.start();
    await expect
      .poll(shadow.health)
      .toMatchObject({ status: 'degraded', warnings: ['no stream holds scada.p'] });
    await shadow.logged(/an input is cut off/);
    await addStream('new', ['scada.>']);
    await feed('scada.p', 0.5, 1);
    expect(summaryOf(await shadow.done)).toMatchObject({ steps: 12, missingSamples: 0 });
    const { config } = await connected((_, { streams }) => streams.info('hydrotwin-moved'));
    expect(config.sources.map(({ name }) => name)).toEqual(['new']);
  });

  test.skipIf(!command)(
    "an operator's dead source stays and is not waited for, and the twin's unwanted one goes",
    async () => {
      const { start, addStream, feed, connected } = await setUp(command);
      await addStream('former', ['former.>']);
      const sources = [{ name: 'absent' }, { name: 'former', opt_start_time: isoTime(at(0)) }];
      await addStream('own', ['hydrotwin.dead.>'], { sources });
      await feed('hydrotwin.dead.load.a', -1, 0.5);
      const shadow = start(liveScenario('dead'), ['--run', `dead-${version}`]);
      await shadow.reaches(0.5);
      expect((await shadow.health()).warnings).toEqual([
        expect.stringMatching(/^the stream absent is not being copied/),
      ]);
      const { config } = await connected((_, { streams }) => streams.info('own'));
      expect(config.sources.map(({ name }) => name)).toEqual(['absent']);
    },
  );

  test.skipIf(!command)('large plans in the stream do not make the twin a slow consumer', async () => {
    const { start, addStream, feed, send } = await setUp(command, 'jetstream {}\nmax_pending: 3MB');
    await addStream('own', ['hydrotwin.heavy.>']);
    await send(new Array(100).fill(['hydrotwin.heavy.plan.other', 'x'.repeat(1_000_000)]));
    await feed('hydrotwin.heavy.load.a', -1, 0.5);
    const ended = await start(liveScenario('heavy'), until(0.5, `heavy-${version}`)).done;
    expect([summaryOf(ended).steps, ended.stderr]).toEqual([6, expect.not.stringMatching(/NATS is away/)]);
  });
});

test.skipIf(!CURRENT_NATS)('an account and a stream with tight limits are kept within', async () => {
  const { start, feed, send, held, connected } = await setUp(
    CURRENT_NATS,
    `jetstream { limits { max_request_batch: 7 } }
     accounts { A { users: [{ user: u, password: p }], jetstream { max_bytes_required: true, max_file: 64MB, max_consumers: 1 } } }
     no_auth_user: u`,
  );
  const scenario = liveScenario('tight');
  const first = start(scenario, ['--run', 'tight']);
  await first.listening();
  await feed('hydrotwin.tight.load.a', -1, 0.25);
  await first.reaches(0.25);
  await first.logged(/"maxBytes":16777216/);
  first.child.kill('SIGKILL');
  await first.done;

  const limits = { max_msg_size: 600, consumer_limits: { inactive_threshold: 1e8 } };
  await connected(async (_, { streams, consumers }) => {
    // The server refuses a limit that a consumer is beyond.
    for (const { name } of await consumers.list('hydrotwin-tight').next())
      await consumers.delete('hydrotwin-tight', name);
    await streams.update('hydrotwin-tight', limits);
  });
  await send([['hydrotwin.tight.load.a', '"'.repeat(500)]]);
  await feed('hydrotwin.tight.load.a', 0.25, 1);
  expect(summaryOf(await start(scenario, until(1, 'tight')).done)).toMatchObject({
    steps: 12,
    missingSamples: 0,
    rejectedMessages: 1,
  });
  const last = (await held('hydrotwin.tight.plan.tight')).filter(
    ({ header }) => header.get('Hydrotwin-Time') === isoTime(at(11 / 12)),
  );
  expect(last.length).toBeGreaterThan(1);
  expect(JSON.parse(Buffer.concat(last.map(({ data }) => data))).knots[0]).toBe(isoTime(at(11 / 12)));
  expect((await held('hydrotwin.tight.dead.tight'))[0].json().reason).toMatch(/not JSON/);
});

test('a stream that allows one consumer serves one process after another', async () => {
  const { start, feed, addStream } = await setUp();
  await addStream('own', ['hydrotwin.single.>'], { max_consumers: 1 });
  await feed('hydrotwin.single.load.a', -1, 0.5);
  for (const hours of [0.25, 0.5])
    expect(summaryOf(await start(liveScenario('single'), until(hours, 'single')).done).steps).toBe(
      12 * hours,
    );
});

test('a server that comes up just after the twin is waited for', async () => {
  const { nats, start } = await setUp();
  await nats.stop();
  const shadow = start(liveScenario('early'));
  await shadow.logged(/NATS is not up/);
  await nats.start();
  await shadow.listening();
});

test('a stream with interest retention is refused', async () => {
  const { nats, start, addStream } = await setUp();
  await addStream('own', ['hydrotwin.synthetic-day.>'], { retention: 'interest' });
  const scenario = join(process.cwd(), 'scenarios/synthetic-day.yaml');
  for (const ended of [await start(scenario).done, await cli(['publish', scenario, '--nats', nats.url])])
    expect(ended).toMatchObject({ status: 2, stderr: expect.stringMatching(/own has interest retention/) });
});

test("other runs' plans expire after two days, and nothing else does", async () => {
  const { nats, send, held, addStream } = await setUp();
  await addStream('own', ['hydrotwin.aged.>']);
  await send(
    ['plan.gone', 'load.a', 'plan.gone', 'dead.gone'].map((kind) => [`hydrotwin.aged.${kind}`, '{}']),
  );
  const link = await Link.open(nats.url);
  onTestFinished(() => link.close());
  const [plans, left] = [new OldPlans(link, { name: 'aged' }, 'living'), []];
  for (const days of [1.9, 2.1]) {
    await plans.remove(0, Date.now() + days * DAY);
    left.push((await held('hydrotwin.aged.>')).map(({ seq }) => seq));
  }
  expect(left).toEqual([
    [1, 2, 3, 4],
    [2, 4],
  ]);
});

test('points that InfluxDB rejects are counted across starts, and the rest are stored', async () => {
  const { start, feed, addStream, stored } = await setUp();
  const bucket = ['--bucket', 'shared'];
  await influx.query('CREATE DATABASE shared');
  await fetch(`${influx.url}/write?db=shared&precision=ms`, {
    method: 'POST',
    body: `water overflowMm3="x" ${at(0)}`,
  });
  await addStream('own', ['hydrotwin.clash.>']);
  await feed('hydrotwin.clash.load.a', -1, 0.25);
  const first = start(liveScenario('clash'), ['--run', 'clash', ...bucket]);
  await expect.poll(first.health).toMatchObject({
    status: 'degraded',
    warnings: [expect.stringMatching(/rejected 3 points: .*type conflict/)],
  });
  first.child.kill('SIGTERM');
  await first.done;
  await feed('hydrotwin.clash.load.a', 0.25, 0.5);
  expect(
    summaryOf(await start(liveScenario('clash'), [...until(0.5, 'clash'), ...bucket]).done),
  ).toMatchObject({
    droppedPoints: 6,
    undeliveredFrames: 0,
    warnings: expect.arrayContaining([expect.stringMatching(/rejected 6 points: .*another writer/)]),
  });
  expect([await stored('clash'), await influx.query('SELECT mw FROM load', { db: 'shared' })]).toMatchObject([
    [],
    { length: 6 },
  ]);
});

test.for([
  ['retention', {}, 'CREATE DATABASE hydrotwin WITH DURATION 1d', /lengthen the retention/],
  ['series', { maxSeries: 5 }, 'CREATE DATABASE hydrotwin', /drop the series of old runs/],
])("InfluxDB's limit on %s does not end a run", async ([name, options, query, cure]) => {
  const limited = await startInflux(options);
  onTestFinished(() => limited.stop());
  await limited.query(query);
  const { start, feed, addStream } = await setUp(undefined, undefined, limited);
  await addStream('own', [`hydrotwin.${name}.>`]);
  await feed(`hydrotwin.${name}.load.a`, -1, 0.25);
  const { steps, droppedPoints, warnings } = summaryOf(
    await start(liveScenario(name), until(0.25, name)).done,
  );
  expect([steps, droppedPoints > 10, warnings.at(-1)]).toEqual([3, true, expect.stringMatching(cure)]);
});
