import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { SolverProcess } from '../../src/scheduler/solver-process.js';
import { problemOf } from '../support/in-process.js';

const request = (seconds) => ({
  problem: problemOf('test/cases/small-2/scenario.yaml').problem,
  goal: 'prove',
  gap: 0,
  seconds,
});

async function started() {
  const solver = new SolverProcess('wasm');
  onTestFinished(() => solver.close());
  await solver.start();
  return solver;
}

test('a solver that hangs leaves the main thread free, is killed, and is replaced', {
  tags: 'slow',
}, async () => {
  const solver = await started();
  process.kill(solver.pid, 'SIGSTOP');
  const turns = monitorEventLoopDelay();
  turns.enable();
  expect(await solver.schedule(request(0.1))).toMatchObject({
    status: 'failed',
    timedOut: true,
    reason: expect.stringMatching(/overran/),
  });
  turns.disable();
  expect(turns.count).toBeGreaterThan(0);
  expect((await solver.schedule(request(300))).objective).toBeCloseTo(21368.506, 2);
});

test('a solver that dies costs one request', { tags: 'slow' }, async () => {
  const solver = await started();
  process.kill(solver.pid, 'SIGSTOP');
  const pending = solver.schedule(request(300));
  await setImmediate();
  process.kill(solver.pid, 'SIGKILL');
  expect(await pending).toMatchObject({ status: 'failed', timedOut: false });
  expect((await solver.schedule(request(300))).status).toBe('planned');
});
