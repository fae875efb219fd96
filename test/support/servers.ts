import { influxServer, natsServer } from '../../scripts/servers.js';
import { scratch } from './files.js';

export { freePort } from '../../scripts/servers.js';
export const startNats = (flags = ['-js']) => natsServer(scratch(), { flags });
export const startInflux = (options = {}) => influxServer(scratch(), options);
