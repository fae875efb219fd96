import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';

/** As `config/grafana/provisioning/datasources/` provisions it. */
export const DATASOURCE = { type: 'influxdb', uid: 'hydrotwin' };

/** A raw InfluxQL query. Grafana's SDK has no type for this data source's. `alias` may name tags as `$tag_NAME`. */
export function influxql(refId: string, query: string, alias?: string): Builder<Dataquery> {
  const model = { refId, datasource: DATASOURCE, rawQuery: true, resultFormat: 'time_series', query, alias };
  return { build: () => ({ ...model, _implementsDataqueryVariant: () => undefined }) };
}
