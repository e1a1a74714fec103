# A daemon under a steady Zipf load, with Prometheus and Grafana. See docs/installing.md.
#
#   docker compose up --build --detach     then open http://127.0.0.1:3000
#   docker compose run --rm ctl status
#
# The daemon must listen beyond its container's loopback, so it asks for client certificates.

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

x-tools: &tools
  <<: *confined
  build: {context: ., target: tools}
  read_only: true

x-client: &client
  BANDWAY_TARGET: bandwayd:50051
  BANDWAY_TLS_CA: /etc/bandway/tls/ca.crt

services:
  # Runs once, so that each installation has keys of its own.
  certificates:
    <<: *tools
    entrypoint: [make-certificates.sh]
    command: [/etc/bandway/tls, "bandwayd,localhost,127.0.0.1", load, operator]
    network_mode: none
    volumes:
      - tls:/etc/bandway/tls

  bandwayd:
    <<: *confined
    build: {context: ., target: daemon}
    read_only: true
    restart: unless-stopped
    command:
      - --network=europe85
      - --converters=32
      - --listen=0.0.0.0:50051
      - --tls-cert=/etc/bandway/tls/server.crt
      - --tls-key=/etc/bandway/tls/server.key
      - --tls-client-ca=/etc/bandway/tls/ca.crt
      - --roles=/etc/bandway/roles/roles.json
      - --metrics-listen=0.0.0.0:9464
      - --allow-unauthenticated-metrics
    environment:
      # For the image's health check.
      BANDWAY_TLS_CA: /etc/bandway/tls/ca.crt
    ports:
      - 127.0.0.1:50051:50051
    tmpfs: [/tmp]
    volumes:
      - state:/var/lib/bandway
      - tls:/etc/bandway/tls:ro
      # The folder: a file that is mounted alone keeps its old content when an editor replaces it.
      - ./deploy/compose/roles:/etc/bandway/roles:ro
    depends_on:
      certificates: {condition: service_completed_successfully}

  load:
    <<: *tools
    restart: unless-stopped
    entrypoint: [bandway, load]
    command: [--traffic=zipf, --erlangs=600, --rate=20, --forever, --release-at-end, --label=demo]
    environment:
      <<: *client
      BANDWAY_TLS_CERT: /etc/bandway/tls/load.crt
      BANDWAY_TLS_KEY: /etc/bandway/tls/load.key
    volumes:
      - tls:/etc/bandway/tls:ro
    depends_on:
      bandwayd: {condition: service_healthy}

  # bandwayctl, for `docker compose run`. The profile keeps `up` from starting it.
  ctl:
    <<: *tools
    profiles: [ctl]
    environment:
      <<: *client
      BANDWAY_TLS_CERT: /etc/bandway/tls/operator.crt
      BANDWAY_TLS_KEY: /etc/bandway/tls/operator.key
    volumes:
      - tls:/etc/bandway/tls:ro

  prometheus:
    <<: *confined
    image: prom/prometheus:v2.53.4
    restart: unless-stopped
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - prometheus:/prometheus
      - ./deploy/prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/prometheus/alerts.yml:/etc/prometheus/alerts.yml:ro
      - ./deploy/compose/targets.yml:/etc/prometheus/targets.yml:ro

  grafana:
    <<: *confined
    image: grafana/grafana:11.6.0
    restart: unless-stopped
    environment:
      # Anyone on this machine may look, and nobody can log in with the default password.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /usr/share/bandway/grafana/dashboards/network.json
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./deploy/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./deploy/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./deploy/grafana/dashboards:/usr/share/bandway/grafana/dashboards:ro
    depends_on: [prometheus]

volumes:
  state:
  tls:
  prometheus:
