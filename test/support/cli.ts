import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { scratch } from './files.js';

/** Starts the built command, as a user would. `done` resolves when it has ended. */
export function startCli(args, env = {}) {
  const child = spawn(process.execPath, [resolve('dist/cli/main.js'), ...args.map(String)], {
    cwd: scratch(),
    env: { ...process.env, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text;
    });
  }
  return { child, output, done: once(child, 'close').then(([status]) => ({ status, ...output })) };
}

export const cli = (args, env = {}) => startCli(args, env).done;

export function summaryOf({ status, stdout, stderr }) {
  if (status !== 0) throw new Error(`hydrotwin exited with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** The summary of a command that must succeed. */
export const json = async (args, env = {}) => summaryOf(await cli([...args, '--json'], env));

const addonNode = process.env.HYDROTWIN_ADDON_NODE || process.execPath;
const addonLoads = spawnSync(addonNode, ['-e', "require('highs-addon')"]).status === 0;
if (process.env.CI && !addonLoads)
  throw new Error('CI needs a node that loads highs-addon in HYDROTWIN_ADDON_NODE');

/** The environment in which the addon loads. Without one its tests are skipped, except in CI. */
export const ADDON = addonLoads ? { HYDROTWIN_SOLVER_NODE: addonNode } : undefined;
