# FDSS for a team. Put SECRET_KEY and POSTGRES_PASSWORD in a file named .env first:
# docs/operations.md says how.
name: fdss

x-fdss: &fdss
  build: .
  restart: unless-stopped
  environment:
    SECRET_KEY: ${SECRET_KEY:?Put a SECRET_KEY in .env}
    DATABASE_URL: postgres://fdss:${POSTGRES_PASSWORD:?Put a POSTGRES_PASSWORD in .env}@postgres:5432/fdss
    REDIS_URL: redis://redis:6379/0
    FDSS_SITE_URL: ${FDSS_SITE_URL:-}
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:-}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
    FDSS_TRUSTED_PROXIES: ${FDSS_TRUSTED_PROXIES:-}
    EMAIL_URL: ${EMAIL_URL:-}
    FDSS_MAIL_FROM: ${FDSS_MAIL_FROM:-fdss@localhost}
    TIME_ZONE: ${TIME_ZONE:-UTC}
    FDSS_CHUNK_SECONDS: ${FDSS_CHUNK_SECONDS:-600}
    FDSS_SWEEP_SECONDS: ${FDSS_SWEEP_SECONDS:-30}
    FDSS_OIDC_ISSUER: ${FDSS_OIDC_ISSUER:-}
    FDSS_OIDC_CLIENT_ID: ${FDSS_OIDC_CLIENT_ID:-}
    FDSS_OIDC_CLIENT_SECRET: ${FDSS_OIDC_CLIENT_SECRET:-}
    FDSS_OIDC_SCOPES: ${FDSS_OIDC_SCOPES:-}
    FDSS_OIDC_GROUPS_CLAIM: ${FDSS_OIDC_GROUPS_CLAIM:-}
    FDSS_OIDC_ADMIN_GROUPS: ${FDSS_OIDC_ADMIN_GROUPS:-}
    FDSS_OIDC_MANAGER_GROUPS: ${FDSS_OIDC_MANAGER_GROUPS:-}
    FDSS_OIDC_FORECASTER_GROUPS: ${FDSS_OIDC_FORECASTER_GROUPS:-}
    FDSS_OIDC_VIEWER_GROUPS: ${FDSS_OIDC_VIEWER_GROUPS:-}
    FDSS_OIDC_DEFAULT_ROLE: ${FDSS_OIDC_DEFAULT_ROLE:-}
    FDSS_OIDC_SESSION_HOURS: ${FDSS_OIDC_SESSION_HOURS:-}
    FDSS_OIDC_TOKEN_DAYS: ${FDSS_OIDC_TOKEN_DAYS:-}
  volumes:
    - data:/data
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  migrate:
    <<: *fdss
    command: fdss manage migrate
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *fdss
    command: gunicorn fdss.wsgi --config python:fdss.gunicorn_settings
    ports:
      - ${FDSS_PORT:-127.0.0.1:8000}:8000
    healthcheck:
      test: [CMD, python, -m, fdss.operations.probe]
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker: # docker compose up --scale worker=4
    <<: *fdss
    command: celery --app fdss --quiet worker --concurrency 1 --without-gossip --without-mingle
    stop_grace_period: 2m
    healthcheck:
      test: [CMD-SHELL, "celery --app fdss inspect ping --timeout 10 --destination celery@$$(hostname)"]
      interval: 60s
      timeout: 40s
      start_period: 30s

  scheduler:
    <<: *fdss
    command: celery --app fdss --quiet beat

  redis: # It holds only messages that the sweep can send again, so it keeps nothing on disk.
    image: redis:7
    restart: unless-stopped
    command: redis-server --save "" --appendonly no
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: fdss
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, fdss]
      interval: 5s

volumes:
  data:
  database:
