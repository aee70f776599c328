apiVersion: 1

datasources:
  - name: Prometheus
    uid: prometheus
    type: prometheus
    access: proxy
    url: http://prometheus:9090
    isDefault: true

  - name: Forecast
    uid: forecast
    type: prometheus
    access: proxy
    url: http://forecaster:8080/prometheus
    jsonData:
      httpMethod: POST
      # It would keep old forecasts on the panel.
      incrementalQuerying: false
      manageAlerts: false
      customQueryParameters: level=95
