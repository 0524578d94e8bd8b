# Generated from dashboards/. Do not edit.
apiVersion: 1
groups:
  - orgId: 1
    name: Silent services
    folder: screwlife
    interval: 30s
    rules:
      - condition: C
        data:
          - refId: A
            datasourceUid: screwlife-influx
            relativeTimeRange:
              from: 60
              to: 0
            model:
              refId: A
              datasource:
                type: influxdb
                uid: screwlife-influx
              rawQuery: true
              query: SELECT count("up") FROM "heartbeat" WHERE time > now() - 60s AND "roles"
                =~ /ingest/
              resultFormat: time_series
              alias: Heartbeats
          - refId: B
            datasourceUid: __expr__
            model:
              refId: B
              type: reduce
              reducer: last
              expression: A
          - refId: C
            datasourceUid: __expr__
            model:
              refId: C
              type: threshold
              expression: B
              conditions:
                - evaluator:
                    type: lt
                    params:
                      - 1
        execErrState: Alerting
        for: 1m
        noDataState: Alerting
        title: screwlife ingest is silent
        uid: screwlife-silent-ingest
        labels:
          severity: critical
          role: ingest
        annotations:
          summary: No ingest process has reported for 60 s.
          description: It has stopped or cannot reach InfluxDB. See its log and
            /health/ready.
      - condition: C
        data:
          - refId: A
            datasourceUid: screwlife-influx
            relativeTimeRange:
              from: 60
              to: 0
            model:
              refId: A
              datasource:
                type: influxdb
                uid: screwlife-influx
              rawQuery: true
              query: SELECT count("up") FROM "heartbeat" WHERE time > now() - 60s AND "roles"
                =~ /forecaster/
              resultFormat: time_series
              alias: Heartbeats
          - refId: B
            datasourceUid: __expr__
            model:
              refId: B
              type: reduce
              reducer: last
              expression: A
          - refId: C
            datasourceUid: __expr__
            model:
              refId: C
              type: threshold
              expression: B
              conditions:
                - evaluator:
                    type: lt
                    params:
                      - 1
        execErrState: Alerting
        for: 1m
        noDataState: Alerting
        title: screwlife forecaster is silent
        uid: screwlife-silent-forecaster
        labels:
          severity: critical
          role: forecaster
        annotations:
          summary: No forecaster process has reported for 60 s.
          description: It has stopped or cannot reach InfluxDB. See its log and
            /health/ready.
      - condition: C
        data:
          - refId: A
            datasourceUid: screwlife-influx
            relativeTimeRange:
              from: 60
              to: 0
            model:
              refId: A
              datasource:
                type: influxdb
                uid: screwlife-influx
              rawQuery: true
              query: SELECT count("up") FROM "heartbeat" WHERE time > now() - 60s AND "roles"
                =~ /api/
              resultFormat: time_series
              alias: Heartbeats
          - refId: B
            datasourceUid: __expr__
            model:
              refId: B
              type: reduce
              reducer: last
              expression: A
          - refId: C
            datasourceUid: __expr__
            model:
              refId: C
              type: threshold
              expression: B
              conditions:
                - evaluator:
                    type: lt
                    params:
                      - 1
        execErrState: Alerting
        for: 1m
        noDataState: Alerting
        title: screwlife api is silent
        uid: screwlife-silent-api
        labels:
          severity: critical
          role: api
        annotations:
          summary: No api process has reported for 60 s.
          description: It has stopped or cannot reach InfluxDB. See its log and
            /health/ready.
