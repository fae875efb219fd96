# Written by `npm run grafana` from scripts/grafana/alerts.ts.
apiVersion: 1
groups:
  - orgId: 1
    name: hydrotwin
    folder: Hydrotwin
    interval: 1m
    rules:
      - condition: C
        data:
          - refId: A
            datasourceUid: hydrotwin
            relativeTimeRange:
              from: 2700
              to: 0
            model:
              refId: A
              datasource:
                type: influxdb
                uid: hydrotwin
              rawQuery: true
              resultFormat: time_series
              query: SELECT 1200 * sum("mwh") / sum("load") FROM (SELECT "mwh", abs("loadMw") AS "load" FROM "imbalance" WHERE $timeFilter AND "schedule" = 'continuous' AND "counted" = true GROUP BY *) WHERE $timeFilter GROUP BY "scenario", "run", "area"
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 0
              to: 0
            model:
              expression: A
              reducer: last
              type: reduce
              refId: B
              datasource:
                type: __expr__
                uid: __expr__
              settings:
                mode: dropNN
          - refId: C
            datasourceUid: __expr__
            relativeTimeRange:
              from: 0
              to: 0
            model:
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 5
              expression: B
              type: threshold
              refId: C
              datasource:
                type: __expr__
                uid: __expr__
        execErrState: Error
        for: 5m
        noDataState: OK
        title: Large imbalance
        uid: hydrotwin-imbalance
        annotations:
          summary: The continuous schedule has missed the area's load by more than 5% of it over the last 45 minutes.
      - condition: C
        data:
          - refId: A
            datasourceUid: hydrotwin
            relativeTimeRange:
              from: 2700
              to: 0
            model:
              refId: A
              datasource:
                type: influxdb
                uid: hydrotwin
              rawQuery: true
              resultFormat: time_series
              query: SELECT last("ageMinutes") FROM "quality" WHERE $timeFilter GROUP BY "scenario", "run", "series"
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 0
              to: 0
            model:
              expression: A
              reducer: last
              type: reduce
              refId: B
              datasource:
                type: __expr__
                uid: __expr__
              settings:
                mode: dropNN
          - refId: C
            datasourceUid: __expr__
            relativeTimeRange:
              from: 0
              to: 0
            model:
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 15
              expression: B
              type: threshold
              refId: C
              datasource:
                type: __expr__
                uid: __expr__
        execErrState: Error
        for: 5m
        noDataState: OK
        title: Stale data
        uid: hydrotwin-stale
        annotations:
          summary: "A series has given no usable sample for over 15 minutes: it is silent, or frozen at one value."
      - condition: C
        data:
          - refId: A
            datasourceUid: hydrotwin
            relativeTimeRange:
              from: 2700
              to: 0
            model:
              refId: A
              datasource:
                type: influxdb
                uid: hydrotwin
              rawQuery: true
              resultFormat: time_series
              query: SELECT sum("fallback") FROM "step" WHERE $timeFilter GROUP BY "scenario", "run"
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 0
              to: 0
            model:
              expression: A
              reducer: last
              type: reduce
              refId: B
              datasource:
                type: __expr__
                uid: __expr__
              settings:
                mode: dropNN
          - refId: C
            datasourceUid: __expr__
            relativeTimeRange:
              from: 0
              to: 0
            model:
              conditions:
                - evaluator:
                    type: gt
                    params:
                      - 0
              expression: B
              type: threshold
              refId: C
              datasource:
                type: __expr__
                uid: __expr__
        execErrState: Error
        for: 5m
        noDataState: OK
        title: Fallbacks
        uid: hydrotwin-fallbacks
        annotations:
          summary: A step in the last 45 minutes kept the previous plan. The twin's log and the field step.reason say why.
      - condition: C
        data:
          - refId: A
            datasourceUid: hydrotwin
            relativeTimeRange:
              from: 86400
              to: 0
            model:
              refId: A
              datasource:
                type: influxdb
                uid: hydrotwin
              rawQuery: true
              resultFormat: time_series
              query: SELECT moving_average(count("lagSeconds"), 9) FROM "timing" WHERE $timeFilter GROUP BY time(5m), "scenario", "run" fill(0)
          - refId: B
            datasourceUid: __expr__
            relativeTimeRange:
              from: 0
              to: 0
            model:
              expression: A
              reducer: last
              type: reduce
              refId: B
              datasource:
                type: __expr__
                uid: __expr__
              settings:
                mode: dropNN
          - refId: C
            datasourceUid: __expr__
            relativeTimeRange:
              from: 0
              to: 0
            model:
              conditions:
                - evaluator:
                    type: lt
                    params:
                      - 0.01
              expression: B
              type: threshold
              refId: C
              datasource:
                type: __expr__
                uid: __expr__
        execErrState: Error
        for: 5m
        noDataState: OK
        title: Twin stopped
        uid: hydrotwin-stopped
        annotations:
          summary: A run on the wall clock that reported within the last day has not done so for 45 minutes.
