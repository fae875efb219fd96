# Grafana fills in the three variables from its environment. InfluxDB 2 serves a bucket as the database of that name.
apiVersion: 1
datasources:
  - name: Hydrotwin
    uid: hydrotwin
    type: influxdb
    access: proxy
    url: $INFLUX_URL
    jsonData:
      version: InfluxQL
      dbName: $INFLUX_BUCKET
      httpMode: POST
      httpHeaderName1: Authorization
      timeInterval: 5m
    secureJsonData:
      httpHeaderValue1: Token $INFLUX_TOKEN
