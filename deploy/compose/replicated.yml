# Turns docker-compose.yml into two daemons on three etcd members. See docs/replication.md.
#
#   export COMPOSE_FILE=docker-compose.yml:deploy/compose/replicated.yml
#   docker compose up --build --detach
#   docker compose kill bandwayd           the load goes on, on bandwayd-2
#
# Paths are relative to docker-compose.yml. etcd has no TLS here, and only the daemons can reach it.

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}
  read_only: true
  restart: unless-stopped

x-member: &member
  <<: *confined
  build: {context: ., target: etcd}
  networks: [etcd]
  environment:
    ETCD_DATA_DIR: /var/lib/etcd/data
    ETCD_LISTEN_CLIENT_URLS: http://0.0.0.0:2379
    ETCD_LISTEN_PEER_URLS: http://0.0.0.0:2380
    ETCD_INITIAL_CLUSTER: etcd-1=http://etcd-1:2380,etcd-2=http://etcd-2:2380,etcd-3=http://etcd-3:2380
    ETCD_AUTO_COMPACTION_MODE: periodic
    ETCD_AUTO_COMPACTION_RETENTION: 1m
    # By default it keeps 100,000 commits in memory.
    ETCD_SNAPSHOT_COUNT: "1000"

x-both: &both
  BANDWAY_TARGET: bandwayd:50051,bandwayd-2:50051

x-replica: &replica
  networks: [default, etcd]
  environment:
    # The image's health check then passes on a standby too, as long as there is a leader.
    <<: *both
    BANDWAY_TLS_CA: /etc/bandway/tls/ca.crt

services:
  certificates:
    command: [/etc/bandway/tls, "bandwayd,bandwayd-2,localhost,127.0.0.1", load, operator]

  etcd-1:
    <<: *member
    command:
      - --name=etcd-1
      - --advertise-client-urls=http://etcd-1:2379
      - --initial-advertise-peer-urls=http://etcd-1:2380
    volumes: ["etcd-1:/var/lib/etcd"]

  etcd-2:
    <<: *member
    command:
      - --name=etcd-2
      - --advertise-client-urls=http://etcd-2:2379
      - --initial-advertise-peer-urls=http://etcd-2:2380
    volumes: ["etcd-2:/var/lib/etcd"]

  etcd-3:
    <<: *member
    command:
      - --name=etcd-3
      - --advertise-client-urls=http://etcd-3:2379
      - --initial-advertise-peer-urls=http://etcd-3:2380
    volumes: ["etcd-3:/var/lib/etcd"]

  bandwayd:
    <<: *replica
    command:
      - --advertise=bandwayd:50051
      - &etcd --etcd=etcd-1:2379,etcd-2:2379,etcd-3:2379
      - --network=europe85
      - --converters=32
      - --listen=0.0.0.0:50051
      - --tls-cert=/etc/bandway/tls/server.crt
      - --tls-key=/etc/bandway/tls/server.key
      - --tls-client-ca=/etc/bandway/tls/ca.crt
      - --roles=/etc/bandway/roles/roles.json
      - --metrics-listen=0.0.0.0:9464
      - --allow-unauthenticated-metrics

  bandwayd-2:
    <<: [*confined, *replica]
    build: {context: ., target: daemon}
    command:
      - --advertise=bandwayd-2:50051
      - *etcd
      - --network=europe85
      - --converters=32
      - --listen=0.0.0.0:50051
      - --tls-cert=/etc/bandway/tls/server.crt
      - --tls-key=/etc/bandway/tls/server.key
      - --tls-client-ca=/etc/bandway/tls/ca.crt
      - --roles=/etc/bandway/roles/roles.json
      - --metrics-listen=0.0.0.0:9464
      - --allow-unauthenticated-metrics
    ports:
      - 127.0.0.1:50052:50051
    tmpfs: [/tmp]
    volumes:
      # For its mark of how far the store in etcd has come.
      - state-2:/var/lib/bandway
      - tls:/etc/bandway/tls:ro
      - ./deploy/compose/roles:/etc/bandway/roles:ro
    depends_on:
      certificates: {condition: service_completed_successfully}

  load:
    environment: *both

  ctl:
    environment: *both

  prometheus:
    volumes:
      - ./deploy/compose/replicated-targets.yml:/etc/prometheus/targets.yml:ro

networks:
  etcd: {internal: true}

volumes:
  state-2:
  etcd-1:
  etcd-2:
  etcd-3:
