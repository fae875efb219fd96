import { stringify } from 'yaml';
import { alerts } from './alerts.js';
import { dashboard } from './dashboard.js';

/** The files that `npm run grafana` writes, by their paths. */
export function grafanaFiles(): Record<string, string> {
  const rules = stringify(JSON.parse(JSON.stringify(alerts())), { lineWidth: 0 });
  return {
    'config/grafana/dashboards/hydrotwin.json': `${JSON.stringify(dashboard(), null, 2)}\n`,
    'config/grafana/provisioning/alerting/hydrotwin.yaml': `# Written by \`npm run grafana\` from scripts/grafana/alerts.ts.\n${rules}`,
  };
}
