# The dashboard, a scheduler and its workers, with TLS between them. They share only the keys.
#   docker compose up --build --scale worker=4
x-part: &part
  build: .
  restart: unless-stopped
  environment:
    DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION: "True"
    DASK_DISTRIBUTED__COMM__TLS__CA_FILE: /keys/cert.pem
    DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT: /keys/cert.pem
    DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY: /keys/key.pem
    DASK_DISTRIBUTED__COMM__TLS__SCHEDULER__CERT: /keys/cert.pem
    DASK_DISTRIBUTED__COMM__TLS__SCHEDULER__KEY: /keys/key.pem
    DASK_DISTRIBUTED__COMM__TLS__WORKER__CERT: /keys/cert.pem
    DASK_DISTRIBUTED__COMM__TLS__WORKER__KEY: /keys/key.pem
    # Dask's status pages are plain HTTP, so they are off.
    DASK_DISTRIBUTED__SCHEDULER__HTTP__ROUTES: "[]"
    DASK_DISTRIBUTED__WORKER__HTTP__ROUTES: "[]"
    DASK_DISTRIBUTED__ADMIN__LOW_LEVEL_LOG_LENGTH: "10"  # Or old tasks hold most of a gigabyte.
    OPENBLAS_NUM_THREADS: "1"
  volumes: ["keys:/keys:ro"]
  networks: [cluster]
  depends_on:
    keys: {condition: service_completed_successfully}

services:
  keys:
    build: .
    command: wavebreak keys /keys
    volumes: ["keys:/keys"]
    network_mode: none
  scheduler:
    <<: *part
    command: dask scheduler --host tls://scheduler:8786 --no-dashboard --dashboard-address 127.0.0.1:0
    healthcheck: {disable: true}
  worker:
    <<: *part
    command: dask worker tls://scheduler:8786 --nthreads 1 --no-dashboard --dashboard-address 127.0.0.1:0
    healthcheck: {disable: true}
    deploy: {replicas: 2}
  web:
    <<: *part
    command: wavebreak serve --scheduler tls://scheduler:8786
    ports: ["127.0.0.1:8050:8050"]
    volumes: ["keys:/keys:ro", "data:/data"]
    networks: [cluster, default]

networks:
  cluster: {internal: true}

volumes:
  keys:
  data:
