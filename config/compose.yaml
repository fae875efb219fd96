# NATS, InfluxDB 2, Grafana and the twin. `npm run secrets` writes the .env that this needs; see docs/guides/operations.md.
name: hydrotwin

x-twin: &twin
  build:
    context: ..
    dockerfile: config/Dockerfile
  init: true
  volumes:
    - ${SCENARIO_DIR:-../scenarios}:/scenario:ro

x-logging: &logging
  driver: local

services:
  nats:
    image: nats:2.11-alpine
    command: ["-js", "-sd", "/data", "-m", "8222", "--auth", "${NATS_TOKEN:?run npm run secrets}"]
    ports: ["127.0.0.1:4222:4222"]
    volumes: ["nats:/data"]
    healthcheck:
      test: ["CMD", "wget", "-q", "-O", "/dev/null", "http://127.0.0.1:8222/healthz"]
      interval: 5s
      retries: 24
    restart: unless-stopped
    logging: *logging

  influxdb:
    image: influxdb:2.7
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?run npm run secrets}
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${INFLUX_TOKEN:?run npm run secrets}
      DOCKER_INFLUXDB_INIT_ORG: hydrotwin
      DOCKER_INFLUXDB_INIT_BUCKET: hydrotwin
    ports: ["127.0.0.1:8086:8086"]
    volumes: ["influxdb:/var/lib/influxdb2", "influxdb-config:/etc/influxdb2"]
    restart: unless-stopped
    logging: *logging

  grafana:
    image: grafana/grafana:12.2.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run npm run secrets}
      GF_SECURITY_SECRET_KEY: ${GRAFANA_SECRET_KEY:?run npm run secrets}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/hydrotwin.json
      INFLUX_URL: http://influxdb:8086
      INFLUX_BUCKET: hydrotwin
      INFLUX_TOKEN: ${INFLUX_TOKEN:?run npm run secrets}
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
    restart: unless-stopped
    logging: *logging

  # It waits for InfluxDB by itself.
  twin:
    <<: *twin
    command:
      - shadow
      - /scenario/${SCENARIO:?name the scenario file in .env}
      - --nats=nats://nats:4222
      - --influx=http://influxdb:8086
      - --run=${RUN:-live}
      - --clock=${CLOCK:-wall}
      - --listen=0.0.0.0:9464
    environment:
      NATS_TOKEN: ${NATS_TOKEN:?run npm run secrets}
      INFLUX_TOKEN: ${INFLUX_TOKEN:?run npm run secrets}
    ports: ["127.0.0.1:9464:9464"]
    healthcheck:
      test:
        [
          "CMD",
          "node",
          "-e",
          "fetch('http://127.0.0.1:9464/healthz').then((r) => process.exit(r.ok ? 0 : 1))",
        ]
      interval: 30s
    depends_on:
      nats: { condition: service_healthy }
    restart: ${RESTART:-unless-stopped}
    stop_grace_period: 30s
    logging: *logging

  # Plays the scenario's files into NATS, a day in five minutes.
  feed:
    <<: *twin
    profiles: [demo]
    command:
      [
        "publish",
        "/scenario/${SCENARIO:?name the scenario file in .env}",
        "--nats=nats://nats:4222",
        "--speed=288",
      ]
    environment:
      NATS_TOKEN: ${NATS_TOKEN:?run npm run secrets}
    depends_on:
      nats: { condition: service_healthy }

volumes:
  nats:
  influxdb:
  influxdb-config:
  grafana:
