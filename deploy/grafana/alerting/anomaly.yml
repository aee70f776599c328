apiVersion: 1

groups:
  - name: anomalies
    folder: arimad
    interval: 1m
    rules:
      - uid: demo-anomaly
        title: Traffic is not normal
        condition: IsOdd
        # The line already waits for enough evidence, and stays at 1 for the whole incident.
        for: 0s
        noDataState: NoData
        execErrState: Error
        annotations:
          summary: The series is doing something that it has not done in the last two weeks.
        data:
          - refId: Line
            datasourceUid: forecast
            relativeTimeRange: { from: 900, to: 0 }
            model: { refId: Line, expr: 'demo_requests_per_second{forecast="anomaly"}', range: true, interval: 5m }
          - refId: Highest
            datasourceUid: __expr__
            model: { refId: Highest, type: reduce, reducer: max, expression: Line }
          - refId: IsOdd
            datasourceUid: __expr__
            model: { refId: IsOdd, type: math, expression: $Highest > 0 }
