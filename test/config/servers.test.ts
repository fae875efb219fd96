/** @module-tag slow */
// The servers that the tests and scripts start do not outlive them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { natsServer } from '../../scripts/servers.js';
import { scratch } from '../support/files.js';
import { killLeftServers, serversIn } from '../support/left-servers.js';

const onLinux = test.runIf(existsSync('/proc'));

onLinux('servers end when their starter is killed, also one that was restarted and paused', async () => {
  const folder = scratch();
  const script = `
    import { influxServer, natsServer } from './scripts/servers.ts';
    const nats = await natsServer(process.argv[1]);
    await nats.stop();
    await nats.start();
    nats.signal('SIGSTOP');
    await influxServer(process.argv[1], { detached: true });
    console.log('started');`;
  const starter = spawn(process.execPath, ['--import=tsx', '--input-type=module', '-e', script, folder]);
  onTestFinished(() => void starter.kill('SIGKILL'));
  await once(starter.stdout, 'data');
  expect(serversIn(folder)).toHaveLength(2);
  starter.kill('SIGKILL');
  expect(await killLeftServers(folder)).toEqual([]);
});

onLinux('a server that is left is named and killed, and one of another folder is spared', async () => {
  const folder = scratch();
  const [, other] = [await natsServer(folder), await natsServer(`${folder}-other`)];
  onTestFinished(() => other.stop());
  expect(await killLeftServers(folder, 0)).toEqual([expect.stringContaining(`-sd ${folder} `)]);
  await expect.poll(() => serversIn(folder)).toEqual([]);
  expect(serversIn(`${folder}-other`)).toHaveLength(1);
});
