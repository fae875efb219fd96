// Writes the settings of config/compose.yaml, with new random secrets: `npm run secrets [-- FILE]`.
import { randomBytes } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';

const file = process.argv[2] ?? 'config/.env';
const secrets = ['NATS_TOKEN', 'INFLUX_TOKEN', 'INFLUX_PASSWORD', 'GRAFANA_PASSWORD', 'GRAFANA_SECRET_KEY'];

const text = `${secrets.map((name) => `${name}=${randomBytes(24).toString('hex')}`).join('\n')}

# The scenario's folder, which holds all its files, and its name there.
SCENARIO_DIR=../scenarios
SCENARIO=synthetic-day.yaml
RUN=live

# These three play the scenario's files instead of following live feeds. Remove them for a real system.
COMPOSE_PROFILES=demo
CLOCK=events
RESTART=on-failure
`;

if (existsSync(file)) {
  console.log(`${file} exists, and is left as it is: the servers' data depends on its secrets.`);
} else {
  writeFileSync(file, text, { flag: 'wx', mode: 0o600 });
  console.log(`Wrote ${file}.`);
}
