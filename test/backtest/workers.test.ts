/** @module-tag slow */
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { nanos } from 'nats';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { buildId } from '../../dist/backtest/build-id.js';
import { Queue, STREAM } from '../../dist/backtest/nats/queue.js';
import { backtest } from '../../dist/index.js';
import { Link } from '../../dist/streams/nats/connection.js';
import type { Server } from '../../scripts/servers.js';
import { startCli, summaryOf } from '../support/cli.js';
import { scratch } from '../support/files.js';
import { startNats } from '../support/servers.js';
import { contents, days, FIRST, living, midJob, thaw, tinyScenario } from './support.js';

const file = tinyScenario({ name: 'a.b > c*' });
const SECOND_DAY = '2024-01-16';
const ACK_WAIT = 2000;
let server: Server;
let link: Link;
let queue: Queue;
let local = [];
let started = [];

function start(...args) {
  const run = startCli([...args, '--nats', server.url, '--json']);
  started.push(run);
  return run;
}

const startWorker = () => start('worker', '--jobs', 1);
const startBacktest = (out, last = FIRST) => start('backtest', file, ...days(last), '--out', out);
const says = (run, words) => expect.poll(() => run.output.stderr, { interval: 20 }).toContain(words);
const queued = async () => (await link.streamInfo(STREAM)).state.messages;
const setAckWait = (time) => link.manager.consumers.update(STREAM, queue.build, { ack_wait: nanos(time) });

async function stop(run) {
  run.child.kill('SIGTERM');
  return summaryOf(await run.done);
}

beforeAll(async () => {
  const out = scratch();
  const running = backtest(file, { from: FIRST, to: FIRST, out });
  server = await startNats();
  link = await Link.open(server.url);
  queue = await Queue.open(link, buildId());
  await queue.take();
  local = contents(out, await running);
});

afterEach(async () => {
  for (const { child } of started) child.kill('SIGKILL');
  await Promise.all(started.map(({ done }) => done));
  started = [];
  await setAckWait(20_000);
});

afterAll(async () => {
  await link.close();
  await server.stop();
});

test("a job outlives a slow, a stopped and a killed worker, and its result equals a local run's", async () => {
  await setAckWait(ACK_WAIT);
  const out = scratch();
  const run = startBacktest(out);
  await says(run, 'waiting for a worker');
  expect(run.output.stderr).toContain(`hydrotwin worker --nats ${server.url}`);

  const slow = startWorker();
  const frozen = await midJob(slow.child.pid);
  // Each of these asks for a job for a second, which together outlasts the ack wait.
  for (let i = 0; i < 3; i++) expect(await queue.take()).toBeUndefined();
  const stopping = stop(slow);
  await says(slow, 'stopping');
  thaw(frozen);
  expect(await stopping).toMatchObject({ finished: 0, failed: 0 });

  const doomed = startWorker();
  const orphaned = await midJob(doomed.child.pid);
  doomed.child.kill('SIGKILL');
  thaw(orphaned);
  const heir = startWorker();
  expect(contents(out, summaryOf(await run.done))).toEqual(local);
  // The death counts as an attempt, and the stop does not.
  expect(heir.output.stderr).toContain('"attempt":2');
  await expect.poll(() => living([...frozen, ...orphaned])).toEqual([]);
  await expect.poll(queued).toBe(0);
  expect(await (await link.client.views.os(STREAM)).list()).toEqual([]);
});

test('a job that kills every worker ends as a failed day, and the rest go on', async () => {
  const run = startBacktest(scratch(), SECOND_DAY);
  await expect.poll(queued).toBe(2);
  // The server counts these as it counts three workers that took the first day and died.
  for (let i = 0; i < 3; i++) {
    const { message } = await queue.take();
    await link.connection.request(message.reply, '-NAK', { timeout: 60_000 });
  }
  startWorker();
  const { status, stdout } = await run.done;
  expect(JSON.parse(stdout).results).toMatchObject([
    { status: 'failed', error: 'given up after 3 attempts, in the last of which its worker died' },
    { status: 'finished' },
  ]);
  expect(status).toBe(1);
});

test('two backtests share a server through its restart, and one that was killed collects what was done meanwhile', async () => {
  const [one, other] = [scratch(), scratch()];
  const [killed, patient] = [startBacktest(one), startBacktest(other)];
  await expect.poll(queued).toBe(2);
  killed.child.kill('SIGKILL');
  await server.stop();
  await server.start();

  const worker = start('worker', '--jobs', 2);
  expect(contents(other, summaryOf(await patient.done))).toEqual(local);
  await expect.poll(queued).toBe(0);
  expect(await stop(worker)).toMatchObject({ finished: 2 });
  const resumed = await backtest(file, { from: FIRST, to: FIRST, out: one, nats: server.url });
  expect(contents(one, resumed)).toEqual(local);
});

test("a worker passes over withdrawn jobs, and one of another build is not taken for the backtest's", async () => {
  const stranger = await Link.open(server.url);
  (await Queue.open(stranger, 'another')).announce();
  await stranger.connection.flush();
  const run = startBacktest(scratch(), SECOND_DAY);
  await says(run, 'those present run another build');
  await stranger.close();
  await expect.poll(queued).toBe(2);
  run.child.kill('SIGINT');
  expect(JSON.parse((await run.done).stdout).jobs).toMatchObject({ pending: 2 });

  // Whatever else is in the queue fails or is passed over, and is written nowhere.
  const ticket = { backtest: 'x', key: 'y' };
  const target = scratch();
  await queue.objects.put(
    'x/y/job',
    JSON.stringify({ scenario: { file: target }, options: { out: target } }),
  );
  await queue.add(ticket);
  const worker = start('worker', '--out', target);
  await expect.poll(queued).toBe(0);
  expect(await stop(worker)).toMatchObject({ finished: 0, failed: 1 });
  expect(worker.output.stderr).toContain('ignoring flags');
  expect(readdirSync(target)).toEqual([]);
});

test('an object of many chunks is read whole while others are deleted', async () => {
  const texts = ['a', 'b', 'c', 'd'].map((name) => [name, randomBytes(600_000).toString('base64')]);
  await Promise.all(texts.map(([name, text]) => queue.objects.put(name, text)));
  const [read] = await Promise.all([
    queue.objects.get('a'),
    ...['b', 'c', 'd'].map((name) => queue.objects.delete(name)),
  ]);
  expect(read === texts[0][1]).toBe(true);
  expect(await queue.objects.get('b')).toBeUndefined();
});
