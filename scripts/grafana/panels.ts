// The kinds of panel, and the form of their queries.
import { PanelBuilder as GaugeBuilder } from '@grafana/grafana-foundation-sdk/bargauge';
import {
  BarGaugeDisplayMode,
  BigValueColorMode,
  BigValueGraphMode,
  BigValueTextMode,
  GraphDrawStyle,
  ReduceDataOptionsBuilder,
  StackingConfigBuilder,
  StackingMode,
  TooltipDisplayMode,
  VizLegendOptionsBuilder,
  VizOrientation,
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

/** A bar for each series of a query that gives one value per series. */
export function gauges(
  title: string,
  description: string,
  unit: string,
  query: string,
  alias: string,
): GaugeBuilder {
  return new GaugeBuilder()
    .title(title)
    .description(description)
    .datasource(DATASOURCE)
    .withTarget(influxql('A', query, alias))
    .unit(unit)
    .min(0)
    .reduceOptions(new ReduceDataOptionsBuilder().calcs(['lastNotNull']))
    .orientation(VizOrientation.Horizontal)
    .displayMode(BarGaugeDisplayMode.Basic)
    .span(6)
    .height(24);
}

function refIdOf(position: number): string {
  return String.fromCharCode(65 + position);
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
    .targets(queries.map(([query, alias], i) => influxql(refIdOf(i), query, alias)))
    .interval('5m')
    .unit(unit)
    .legend(new VizLegendOptionsBuilder().showLegend(true))
    .tooltip(new VizTooltipOptionsBuilder().mode(TooltipDisplayMode.Multi))
    .span(12)
    .height(8);
}

/**
 * A stack above zero and one below. Grafana puts a whole series on the side where most of its values are, so each query
 * keeps to one sign, and the `lower` ones stack in a group of their own.
 */
export function stackedBothWays(
  title: string,
  description: string,
  unit: string,
  upper: [string, string][],
  lower: [string, string][],
): SeriesBuilder {
  const panel = chart(title, description, unit, ...upper, ...lower)
    .stacking(new StackingConfigBuilder().mode(StackingMode.Normal).group('above'))
    .fillOpacity(60)
    .lineWidth(0);
  const stacking = new StackingConfigBuilder().mode(StackingMode.Normal).group('below').build();
  for (const i of lower.keys())
    panel.overrideByQuery(refIdOf(upper.length + i), [{ id: 'custom.stacking', value: stacking }]);
  return panel;
}

export function bars(panel: SeriesBuilder): SeriesBuilder {
  return panel.drawStyle(GraphDrawStyle.Bars).fillOpacity(80).min(0);
}

function perInterval(tags: readonly string[]): string {
  return `GROUP BY ${['time($__interval)', ...tags.map((tag) => `"${tag}"`)].join(', ')} fill(null)`;
}

/** One value for each of the chart's intervals, and a series for each value of the tags. */
export function over(fields: string, measurement: string, where: string, ...tags: string[]): string {
  return `SELECT ${fields} FROM "${measurement}" WHERE ${where} ${perInterval(tags)}`;
}

/**
 * The same for the means of expressions, by their labels. They are worked out for each sample before any are averaged,
 * so that what has two signs does not cancel in a long interval.
 */
export function meansOf(
  expressions: Record<string, string>,
  measurement: string,
  where: string,
  ...tags: string[]
): string {
  const entries = Object.entries(expressions);
  const perSample = entries.map(([, expression], i) => `${expression} AS "v${i}"`).join(', ');
  const means = each('mean', Object.fromEntries(entries.map(([label], i) => [`v${i}`, label])));
  return `SELECT ${means} FROM (SELECT ${perSample} FROM "${measurement}" WHERE ${where} GROUP BY *) WHERE $timeFilter ${perInterval(tags)}`;
}

/** The part of a value that is above zero. */
export function above(value: string): string {
  return `(${value} + abs(${value})) / 2`;
}

/** The part that is below. Where there is none it is −0, which Grafana also takes as below. */
export function below(value: string): string {
  return `(abs(${value}) - ${value}) / -2`;
}

export function each(aggregate: string, fields: Record<string, string>): string {
  return Object.entries(fields)
    .map(([field, label]) => `${aggregate}("${field}") AS "${label}"`)
    .join(', ');
}
