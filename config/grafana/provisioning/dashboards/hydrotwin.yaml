apiVersion: 1
providers:
  - name: hydrotwin
    folder: Hydrotwin
    type: file
    options:
      path: /etc/grafana/dashboards
