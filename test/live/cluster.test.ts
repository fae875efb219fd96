/** @module-tag slow */
// A real cluster of three nodes, on the installed nats-server and on a current one.
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { json, startCli, summaryOf } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { at } from '../support/scenarios.js';
import { NATS_VERSIONS, startCluster, startInflux } from '../support/servers.js';
import { fullScenario, shadowing } from '../support/shadow.js';

const influx = await startInflux();
afterAll(() => influx.stop());

describe.for(NATS_VERSIONS)('the %s nats-server', ([version, command]) => {
  async function setUp() {
    const cluster = await startCluster(command);
    onTestFinished(cluster.stop);
    return { ...cluster, ...shadowing(cluster, influx) };
  }
  function background(args) {
    const run = startCli([...args, '--json']);
    onTestFinished(() => run.child.kill('SIGKILL'));
    return run;
  }

  test.skipIf(!command)('each node restarted in turn, and quorum lost, end equal to a replay', async () => {
    const { nodes, url, start, replayed, everything, connected } = await setUp();
    const run = `rolled-${version}`;
    const { scenario, points } = await replayed(run, { hours: 8 });
    const shadow = start(scenario, ['--run', run]);
    await shadow.listening();
    const feed = background(['publish', scenario, '--nats', url, '--speed', 1000]);
    const moves = async () =>
      shadow.reaches((Date.parse((await shadow.health()).time) - at(0)) / 36e5 + 0.05);
    await shadow.reaches(0.25);
    const replicas = await connected(async (_, { streams }) =>
      (await streams.list().next()).map(({ config }) => config.num_replicas),
    );
    expect(replicas).toEqual([3, 3]);

    for (const [i, node] of nodes.entries()) {
      await node.stop(i === 1 ? 'SIGKILL' : 'SIGTERM');
      await node.start();
      if (shadow.child.exitCode === null && i === 0) await moves();
      else await sleep(3000);
    }
    await Promise.all(nodes.slice(1).map((node) => node.stop('SIGKILL')));
    await sleep(9000);
    await expect.poll(shadow.health).toMatchObject({ status: 'failing' });
    await Promise.all(nodes.slice(1).map((node) => node.start()));

    expect(summaryOf(await feed.done).messages).toBeGreaterThan(96);
    expect(summaryOf(await shadow.done)).toMatchObject({ steps: 96, missingSamples: 0, fallbacks: 0 });
    expect(await everything(run)).toEqual(points);
  });

  test.skipIf(!command)(
    'a stream on one node is warned of, and waited for by the twin and by a worker',
    { tags: 'long' },
    async () => {
      const { nodes, url, start, replayed, everything, connected, publish } = await setUp();
      const run = `alone-${version}`;
      const { scenario, points } = await replayed(run, { hours: 2 });
      const add = (name, subjects, keys) =>
        connected((_, { streams }) => streams.add({ name, subjects, ...keys }));
      const holders = new Set();
      for (const config of [
        ['site', [`hydrotwin.${run}.>`]],
        ['hydrotwin_backtest', ['hydrotwin_backtest.jobs.>'], { retention: 'workqueue' }],
      ])
        await expect
          .poll(() => add(...config).then(({ cluster }) => holders.add(cluster.leader)))
          .toBeTruthy();
      const shadow = start(scenario, ['--run', run]);
      const worker = background(['worker', '--nats', url, '--jobs', 1]);
      await publish(scenario, 1);
      await shadow.reaches(1);
      await shadow.logged(/too few replicas/);
      await expect.poll(() => worker.output.stderr).toMatch(/too few replicas.*waiting for jobs/s);

      const down = nodes.filter((_, i) => holders.has(`node${i}`));
      await Promise.all(down.map((node) => node.stop('SIGKILL')));
      await expect.poll(shadow.health).toMatchObject({ status: 'failing' });
      await sleep(6000);
      await Promise.all(down.map((node) => node.start()));
      await publish(scenario);
      expect(summaryOf(await shadow.done)).toMatchObject({ steps: 24, missingSamples: 0 });
      expect(await everything(run)).toEqual(points);

      const day = fullScenario('day', { hours: 24, replanMinutes: 60 });
      await json([
        'backtest',
        day,
        '--from',
        '2024-01-15',
        '--to',
        '2024-01-15',
        '--nats',
        url,
        '--out',
        scratch(),
      ]);
      worker.child.kill('SIGTERM');
      expect(summaryOf(await worker.done)).toMatchObject({ finished: 1, failed: 0 });
    },
  );
});
