import { QueryBuilder, type Rule, RuleBuilder } from '@grafana/grafana-foundation-sdk/alerting';
import { TypeReduceBuilder, TypeThresholdBuilder } from '@grafana/grafana-foundation-sdk/expr';
import { DATASOURCE, influxql } from './influxql.js';

/** A file gives the folder, the group and the organisation once for all its rules. */
type FileRule = Omit<Rule, 'folderUID' | 'orgID' | 'ruleGroup'>;

const EXPRESSION = { type: '__expr__', uid: '__expr__' };
/** Results are stamped at the start of their sample, and come up to its length and the lateness after that. */
const WINDOW_SECONDS = 45 * 60;

/** Grafana reads a `$` in a file's annotations as an environment variable, so these hold none. */
function rule(
  uid: string,
  title: string,
  summary: string,
  query: string,
  [type, threshold]: ['gt' | 'lt', number],
  seconds = WINDOW_SECONDS,
): FileRule {
  const expression = (refId: string): QueryBuilder =>
    new QueryBuilder(refId).datasourceUid(EXPRESSION.uid).relativeTimeRange({ from: 0, to: 0 });
  const { folderUID, orgID, ruleGroup, ...built } = new RuleBuilder(title)
    .uid(`hydrotwin-${uid}`)
    .annotations({ summary })
    .withQuery(
      new QueryBuilder('A')
        .datasourceUid(DATASOURCE.uid)
        .relativeTimeRange({ from: seconds, to: 0 })
        .model(influxql('A', query)),
    )
    .withQuery(
      expression('B').model(
        new TypeReduceBuilder()
          .refId('B')
          .datasource(EXPRESSION)
          .expression('A')
          .reducer('last')
          .settings({ mode: 'dropNN' }),
      ),
    )
    .withQuery(
      expression('C').model(
        new TypeThresholdBuilder()
          .refId('C')
          .datasource(EXPRESSION)
          .expression('B')
          .conditions([{ evaluator: { type, params: [threshold] } }]),
      ),
    )
    .condition('C')
    .forDuration('5m')
    .noDataState('OK')
    .execErrState('Error')
    .build();
  return built;
}

export function alerts(): object {
  const rules = [
    rule(
      'imbalance',
      'Large imbalance',
      "The continuous schedule has missed the area's load by more than 5% of it over the last 45 minutes.",
      `SELECT 1200 * sum("mwh") / sum("load") FROM (SELECT "mwh", abs("loadMw") AS "load" FROM "imbalance" WHERE $timeFilter AND "schedule" = 'continuous' AND "counted" = true GROUP BY *) WHERE $timeFilter GROUP BY "scenario", "run", "area"`,
      ['gt', 5],
    ),
    rule(
      'stale',
      'Stale data',
      'A series has given no usable sample for over 15 minutes: it is silent, or frozen at one value.',
      'SELECT last("ageMinutes") FROM "quality" WHERE $timeFilter GROUP BY "scenario", "run", "series"',
      ['gt', 15],
    ),
    rule(
      'fallbacks',
      'Fallbacks',
      "A step in the last 45 minutes kept the previous plan. The twin's log and the field step.reason say why.",
      'SELECT sum("fallback") FROM "step" WHERE $timeFilter GROUP BY "scenario", "run"',
      ['gt', 0],
    ),
    rule(
      'stopped',
      'Twin stopped',
      'A run on the wall clock that reported within the last day has not done so for 45 minutes.',
      'SELECT moving_average(count("lagSeconds"), 9) FROM "timing" WHERE $timeFilter GROUP BY time(5m), "scenario", "run" fill(0)',
      ['lt', 0.01],
      24 * 3600,
    ),
  ];
  return {
    apiVersion: 1,
    groups: [{ orgId: 1, name: 'hydrotwin', folder: 'Hydrotwin', interval: '1m', rules }],
  };
}
