import { influxServer, natsCluster, natsServer } from '../../scripts/servers.js';
import { scratch } from './files.js';

export { freePort } from '../../scripts/servers.js';

/** Without one its tests are skipped, except in CI. */
export const CURRENT_NATS = process.env.HYDROTWIN_CURRENT_NATS;
/** The machine's own nats-server, which is 2.9 on Debian 12, and a current one. */
export const NATS_VERSIONS = Object.entries({ installed: 'nats-server', current: CURRENT_NATS });

export const startNats = (flags = ['-js'], command = undefined) => natsServer(scratch(), { flags, command });
export const startInflux = (options = {}) => influxServer(scratch(), options);

export async function startCluster(command) {
  const nodes = await natsCluster(scratch(), command);
  return {
    nodes,
    url: nodes.map(({ url }) => url).join(),
    stop: () => Promise.all(nodes.map((node) => node.stop('SIGKILL'))),
  };
}
