import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { unit, writeScenario } from '../support/scenarios.js';

export const FIRST = '2024-01-15';
export const days = (last = FIRST) => ['--from', FIRST, '--to', last];

/** A load that grows from day to day, so that no two days are alike. */
export const wave = (hours) => 60 + hours / 4 + 20 * Math.sin(hours / 2);

/** Two areas and a cable, planned a few times a day. The scenario's own day is the first of three with data. */
export function tinyScenario(keys = {}) {
  return writeScenario({
    system: {
      thermal: [unit('cheap', { costPerMwh: 20 }), unit('dear', { area: 'b' })],
      cables: [{ id: 'a.b', from: 'a', to: 'b', maxMw: 10 }],
    },
    load: { a: wave, b: () => 40 },
    hours: 24,
    span: [0, 72],
    horizon: { hours: 6 },
    replanMinutes: 360,
    ...keys,
  });
}

/** All of a replay's summary that does not tell when and how fast it ran. */
export const timeless = ({ seconds, slowestStepSeconds, run, report, ...rest }) => rest;

export function savedDays(out) {
  const folder = join(out, 'days');
  return existsSync(folder)
    ? readdirSync(folder).filter((day) => existsSync(join(folder, day, 'summary.json')))
    : [];
}

/** The figures and the files of every day. */
export const contents = (out, { results }) =>
  results.map(({ summary, ...result }) => ({
    ...result,
    summary: timeless(summary),
    files: ['dispatch.json', 'imbalance.csv'].map((name) =>
      readFileSync(join(out, result.folder, name), 'utf8'),
    ),
    charts: readFileSync(join(out, result.report), 'utf8').match(/<h3>.*?<\/h3>/g),
  }));

/** Each living process, with its parent. */
function processes() {
  return spawnSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' })
    .stdout.split('\n')
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => state && !state.startsWith('Z'))
    .map(([pid, parent]) => [Number(pid), Number(parent)]);
}

/** Children first. */
function descendants(pid, all = processes()) {
  const children = all.filter(([, parent]) => parent === pid).map(([child]) => child);
  return [...children, ...children.flatMap((child) => descendants(child, all))];
}

export const living = (pids) => processes().flatMap(([pid]) => (pids.includes(pid) ? [pid] : []));

/** Waits until a command has one day under way, with its solver, and freezes that day. Gives the two processes. */
export async function midJob(pid) {
  let pids = [];
  function look() {
    pids = descendants(pid);
    return pids.length;
  }
  await expect.poll(look, { interval: 20 }).toBe(2);
  process.kill(pids[0], 'SIGSTOP');
  return pids;
}

export const thaw = ([day]) => process.kill(day, 'SIGCONT');
