/** @module-tag slow */
import { EventEmitter, once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { loadScenario, solve } from '../../src/index.js';
import { SolverPool } from '../../src/scheduler/solver-pool.js';
import { scratch } from '../support/files.js';
import { problemOf } from '../support/in-process.js';

/** The real processes that have been started. */
const children = vi.hoisted(() => []);
vi.mock('node:child_process', async (original) => {
  const real = await original();
  return { ...real, fork: (...args) => children[children.push(real.fork(...args)) - 1] };
});

const FILE = 'test/cases/small-2/scenario.yaml';

test('a process that is held up delays no other request, and any of them gives the same plan', async () => {
  const pool = new SolverPool('wasm', 2);
  onTestFinished(() => pool.close());
  const request = { problem: problemOf(FILE).problem, goal: 'prove', seconds: 300 };
  await pool.start();
  expect(children).toHaveLength(1);
  children[0].kill('SIGSTOP');
  const held = pool.schedule(request);
  const others = await Promise.all([pool.schedule(request), pool.schedule(request)]);
  children[0].kill('SIGCONT');
  const { plan, status } = await held;
  expect([status, children.length]).toEqual(['planned', 2]);
  expect(others.map((other) => other.plan)).toEqual([plan, plan]);
});

test('solve writes the plan while a comparison is still being solved', async () => {
  const out = scratch();
  const gate = new EventEmitter();
  const written = once(gate, 'open');
  const real = SolverPool.prototype.schedule;
  const spy = vi.spyOn(SolverPool.prototype, 'schedule').mockImplementation(async function (request) {
    if (request.goal === 'prove' && request.problem.grid.degree === 0) await written;
    return real.call(this, request);
  });
  onTestFinished(() => spy.mockRestore());
  const solving = solve(loadScenario(FILE), { out });
  await expect.poll(() => existsSync(join(out, 'plan.json'))).toBe(true);
  expect(existsSync(join(out, 'steps60.json'))).toBe(false);
  gate.emit('open');
  expect(Object.keys((await solving).models)).toEqual(['continuous', 'steps60', 'steps15']);
});
