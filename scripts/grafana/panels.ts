// The kinds of panel, and the form of their queries.
import {
  BigValueColorMode,
  BigValueGraphMode,
  BigValueTextMode,
  GraphDrawStyle,
  ReduceDataOptionsBuilder,
  StackingConfigBuilder,
  StackingMode,
  TooltipDisplayMode,
  VizLegendOptionsBuilder,
  VizTooltipOptionsBuilder,
} from '@grafana/grafana-foundation-sdk/common';
import { PanelBuilder as StatBuilder } from '@grafana/grafana-foundation-sdk/stat';
import { PanelBuilder as SeriesBuilder } from '@grafana/grafana-foundation-sdk/timeseries';
import { DATASOURCE, influxql } from './influxql.js';

export function stat(
  title: string,
  description: string,
  unit: string,
  query: string,
  alias?: string,
): StatBuilder {
  return new StatBuilder()
    .title(title)
    .description(description)
    .datasource(DATASOURCE)
    .withTarget(influxql('A', query, alias))
    .unit(unit)
    .decimals(1)
    .reduceOptions(new ReduceDataOptionsBuilder().calcs(['lastNotNull']))
    .graphMode(BigValueGraphMode.None)
    .textMode(alias ? BigValueTextMode.ValueAndName : BigValueTextMode.Value)
    .colorMode(BigValueColorMode.None)
    .span(4)
    .height(5);
}

/** Each query comes with the alias of its series. */
export function chart(
  title: string,
  description: string,
  unit: string,
  ...queries: [string, string][]
): SeriesBuilder {
  return new SeriesBuilder()
    .title(title)
    .description(description)
    .datasource(DATASOURCE)
    .targets(queries.map(([query, alias], i) => influxql(String.fromCharCode(65 + i), query, alias)))
    .interval('5m')
    .unit(unit)
    .legend(new VizLegendOptionsBuilder().showLegend(true))
    .tooltip(new VizTooltipOptionsBuilder().mode(TooltipDisplayMode.Multi))
    .span(12)
    .height(8);
}

export function stacked(panel: SeriesBuilder): SeriesBuilder {
  return panel
    .stacking(new StackingConfigBuilder().mode(StackingMode.Normal).group('A'))
    .fillOpacity(60)
    .lineWidth(0);
}

export function bars(panel: SeriesBuilder): SeriesBuilder {
  return panel.drawStyle(GraphDrawStyle.Bars).fillOpacity(80).min(0);
}

/** One value for each of the chart's intervals, and a series for each value of the tags. */
export function over(fields: string, measurement: string, where: string, ...tags: string[]): string {
  return `SELECT ${fields} FROM "${measurement}" WHERE ${where} GROUP BY ${['time($__interval)', ...tags.map((tag) => `"${tag}"`)].join(', ')} fill(null)`;
}

export function each(aggregate: string, fields: Record<string, string>): string {
  return Object.entries(fields)
    .map(([field, label]) => `${aggregate}("${field}") AS "${label}"`)
    .join(', ');
}
