# screwlife on Mosquitto, Kafka and InfluxDB. docs/deploy.md says how to start it.

x-service: &service
  restart: unless-stopped
  stop_grace_period: 30s
  security_opt: ['no-new-privileges:true']
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: '3' }

# The image brings its own health check, on /health/ready.
x-screwlife: &screwlife
  <<: *service
  build: { context: ., dockerfile: deploy/Dockerfile }
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  volumes: ['${FLEET_FOLDER:-plant}:/plant:ro']

# A name without a value is passed on from .env or the shell, if it is set there. These are all the
# settings that this file and the image leave open. `env_file: .env` would need no list, but would
# give each service every password, and fail where the secrets come from the shell or --env-file.
x-settings: &settings
  SCREWLIFE_LOG_LEVEL:
  SCREWLIFE_RAW_RETENTION:
  SCREWLIFE_DATA:
  SCREWLIFE_WEBHOOK:
  SCREWLIFE_WEBHOOK_SECRET:
  SCREWLIFE_SLACK_WEBHOOK:
  SCREWLIFE_TEAMS_WEBHOOK:
  SCREWLIFE_SMTP_URL:
  SCREWLIFE_EMAIL_TO:
  SCREWLIFE_EMAIL_FROM:
  SCREWLIFE_EMAIL_DIGEST:
  SCREWLIFE_NOTIFY_MQTT:
  SCREWLIFE_NOTIFY_FROM:
  SCREWLIFE_NOTIFY_CLEARED:
  SCREWLIFE_PUBLIC_URL:
  SCREWLIFE_PUBLISH_STATE:
  SCREWLIFE_OPEN_READ:
  SCREWLIFE_TLS_CERT:
  SCREWLIFE_TLS_KEY:
  SCREWLIFE_RATE_LIMIT:
  SCREWLIFE_ALLOW_OPEN_ACCESS:
  SCREWLIFE_MQTT_PORT:
  SCREWLIFE_MQTT_USERS:
  SCREWLIFE_MQTT_VERSION:
  SCREWLIFE_MQTT_CLIENT_ID:
  SCREWLIFE_MQTT_CA:
  SCREWLIFE_MQTT_CERT:
  SCREWLIFE_MQTT_KEY:
  SCREWLIFE_KAFKA_PREFIX:
  SCREWLIFE_KAFKA_PARTITIONS:
  SCREWLIFE_KAFKA_TLS:
  SCREWLIFE_KAFKA_CA:
  SCREWLIFE_KAFKA_CERT:
  SCREWLIFE_KAFKA_KEY:
  SCREWLIFE_KAFKA_SASL:
  SCREWLIFE_KAFKA_USERNAME:
  SCREWLIFE_KAFKA_PASSWORD:
  SCREWLIFE_INFLUX_DB:
  SCREWLIFE_INFLUX_USERNAME:
  SCREWLIFE_INFLUX_PASSWORD:
  NODE_EXTRA_CA_CERTS:
x-mqtt: &mqtt
  SCREWLIFE_MQTT_URL: mqtt://mosquitto:1883
  SCREWLIFE_MQTT_USERNAME: screwlife
  SCREWLIFE_MQTT_PASSWORD: &mqtt-password ${MQTT_PASSWORD:?set it in .env, see docs/deploy.md}
x-kafka: &kafka
  SCREWLIFE_KAFKA_BROKERS: kafka:9092
x-influx: &influx
  SCREWLIFE_INFLUX_URL: &influx-url http://influxdb:8086
  SCREWLIFE_INFLUX_ORG: &influx-org screwlife
  SCREWLIFE_INFLUX_TOKEN: &influx-token ${INFLUX_TOKEN:?set it in .env, see docs/deploy.md}
x-healthy: &healthy
  condition: service_healthy

services:
  ingest:
    <<: *screwlife
    environment:
      # InfluxDB takes only its heartbeat, for the pipeline dashboard.
      <<: [*settings, *mqtt, *kafka, *influx]
      SCREWLIFE_ROLE: ingest
      # One process takes every topic.
      SCREWLIFE_INGEST_SHARE: ''
      SCREWLIFE_SPARKPLUG_HOST_ID: ${SPARKPLUG_HOST_ID:-}
    depends_on: { mosquitto: *healthy, kafka: *healthy }

  forecaster:
    <<: *screwlife
    environment:
      <<: [*settings, *mqtt, *kafka, *influx]
      SCREWLIFE_ROLE: forecaster
    depends_on: { kafka: *healthy, influxdb: *healthy }

  api:
    <<: *screwlife
    environment:
      <<: [*settings, *kafka, *influx]
      SCREWLIFE_ROLE: api
      SCREWLIFE_READ_TOKEN: ${READ_TOKEN:?set it in .env, see docs/deploy.md}
      SCREWLIFE_WRITE_TOKEN: ${WRITE_TOKEN:?set it in .env, see docs/deploy.md}
    ports: ['${API_PUBLISH:-127.0.0.1:8080}:8080']
    depends_on: { kafka: *healthy, influxdb: *healthy }

  mosquitto:
    <<: *service
    image: eclipse-mosquitto:2.0.22
    user: mosquitto
    working_dir: /mosquitto/data
    environment:
      MQTT_PASSWORD: *mqtt-password
    entrypoint: [sh, -ec]
    command:
      - |
        umask 077
        touch passwords
        mosquitto_passwd -b passwords screwlife "$$MQTT_PASSWORD"
        exec mosquitto -c /mosquitto/config/mosquitto.conf
    volumes:
      - ./deploy/mosquitto:/mosquitto/config:ro
      - mosquitto:/mosquitto/data
    ports: ['${MQTT_PUBLISH:-127.0.0.1:1883}:1883']
    healthcheck:
      test: mosquitto_sub -h 127.0.0.1 -p 1883 -u screwlife -P "$$MQTT_PASSWORD" -t health -E
      interval: 15s
      timeout: 5s

  # It has no password, so its port is not published.
  kafka:
    <<: *service
    image: apache/kafka:4.1.2
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://127.0.0.1:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # With no second broker, only the disk keeps a confirmed batch through a power cut.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      test: /opt/kafka/bin/kafka-broker-api-versions.sh --bootstrap-server kafka:9092 >/dev/null
      interval: 20s
      timeout: 20s
      start_period: 120s

  influxdb:
    <<: *service
    image: influxdb:2.7.12
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: screwlife
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?set it in .env, see docs/deploy.md}
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: *influx-token
      DOCKER_INFLUXDB_INIT_ORG: *influx-org
      DOCKER_INFLUXDB_INIT_BUCKET: screwlife
      INFLUXD_REPORTING_DISABLED: 'true'
    volumes:
      - influxdb:/var/lib/influxdb2
      - influxdb-config:/etc/influxdb2
    ports: ['${INFLUX_PUBLISH:-127.0.0.1:8086}:8086']
    healthcheck:
      test: influx ping --host http://127.0.0.1:8086
      interval: 10s
      timeout: 5s
      start_period: 60s

  # Makes the token that Grafana reads InfluxDB with, unless it has one that works.
  grafana-token:
    <<: *screwlife
    restart: 'no'
    environment:
      INFLUX_URL: *influx-url
      INFLUX_ORG: *influx-org
      INFLUX_TOKEN: *influx-token
    entrypoint: [node, /app/grafana-token.mjs]
    command: [/data/influx]
    volumes:
      - ./deploy/grafana-token.mjs:/app/grafana-token.mjs:ro
      - grafana-token:/data
    healthcheck: { disable: true }
    depends_on: { influxdb: *healthy }

  grafana:
    <<: *service
    image: grafana/grafana:12.3.1
    environment:
      GF_SECURITY_ADMIN_USER: screwlife
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in .env, see docs/deploy.md}
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/fleet.json
      GF_SERVER_ROOT_URL:
      GF_SMTP_ENABLED:
      GF_SMTP_HOST:
      GF_SMTP_USER:
      GF_SMTP_PASSWORD:
      GF_SMTP_FROM_ADDRESS:
      GF_SMTP_FROM_NAME:
      GF_SMTP_EHLO_IDENTITY:
      GF_SMTP_STARTTLS_POLICY:
      GF_SMTP_SKIP_VERIFY:
      INFLUX_URL: *influx-url
    entrypoint: [sh, -ec]
    command:
      - |
        INFLUX_TOKEN=$${INFLUX_TOKEN:-$$(cat /token/influx)}
        export INFLUX_TOKEN
        exec /run.sh
    volumes:
      - grafana-token:/token:ro
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    ports: ['${GRAFANA_PUBLISH:-127.0.0.1:3000}:3000']
    depends_on:
      influxdb: *healthy
      grafana-token: { condition: service_completed_successfully }
    healthcheck:
      test: wget -q -O /dev/null http://127.0.0.1:3000/api/health
      interval: 10s
      timeout: 5s
      start_period: 60s

  # Writes the fleet file that the three services read when FLEET_FOLDER is unset.
  demo-plant:
    <<: *screwlife
    profiles: [demo]
    restart: 'no'
    entrypoint: [sh, -ec]
    command:
      - |
        test -e /plant/complete || screwlife simulate --out /plant --force
        touch /plant/complete
    volumes: ['plant:/plant']
    healthcheck: { disable: true }

  demo:
    <<: *screwlife
    profiles: [demo]
    environment:
      <<: [*settings, *mqtt, *kafka, *influx]
    entrypoint: [sh, -ec]
    command:
      - |
        screwlife import /plant/records.csv
        exec screwlife simulate --out /plant
    volumes: ['plant:/plant:ro']
    healthcheck: { disable: true }
    depends_on:
      demo-plant: { condition: service_completed_successfully }
      ingest: *healthy
      forecaster: *healthy

volumes:
  grafana:
  grafana-token:
  influxdb:
  influxdb-config:
  kafka:
  mosquitto:
  plant:
