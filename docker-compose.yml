# Proofhouse on PostgreSQL and Redis. Settings go in .env beside this file: see docs/operations.md.

x-site: &site
  build: .
  restart: unless-stopped
  init: true
  env_file:
    - path: .env
      required: false
  environment:
    DATABASE_URL: postgres://proofhouse@postgres/proofhouse
    DATABASE_PASSWORD: ${POSTGRES_PASSWORD:-proofhouse}
    PROOFHOUSE_BACKUP_FOLDER: /backups
    REDIS_URL: redis://redis/0
  volumes:
    - data:/data
    - ${PROOFHOUSE_BACKUP_VOLUME:-backups}:/backups
    - ${PROOFHOUSE_CERTIFICATE_VOLUME:-certificates}:/certificates:ro

x-background: &background
  <<: *site
  depends_on:
    web: { condition: service_healthy }

x-health: &health
  interval: 60s
  timeout: 30s
  start_period: 30s

services:
  web:
    <<: *site
    command:
      - sh
      - -c
      - >-
        python manage.py migrate --verbosity 0 &&
        exec gunicorn qa_site.wsgi --bind 0.0.0.0:8000 --workers 2 --threads 8 --timeout 300
        --no-control-socket
    ports:
      - ${PROOFHOUSE_LISTEN:-127.0.0.1:8000}:8000
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/healthz")
      interval: 10s
      start_period: 120s

  worker:
    <<: *background
    command: [python, manage.py, worker, --queue, compute]
    healthcheck:
      <<: *health
      test: [CMD, python, manage.py, healthcheck, --queue, compute]

  document-worker:
    <<: *background
    command: [python, manage.py, worker, --queue, documents]
    healthcheck:
      <<: *health
      test: [CMD, python, manage.py, healthcheck, --queue, documents]

  bulk-worker:
    <<: *background
    command: [python, manage.py, worker, --queue, bulk]
    healthcheck:
      <<: *health
      test: [CMD, python, manage.py, healthcheck, --queue, bulk]

  scheduler:
    <<: *background
    command: [python, manage.py, scheduler]
    healthcheck:
      <<: *health
      test: [CMD, python, manage.py, healthcheck, --queue, mail]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: proofhouse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-proofhouse}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, proofhouse]
      interval: 5s
      start_period: 30s

  redis:
    image: redis:7
    restart: unless-stopped
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  backups:
  certificates:
  data:
  postgres:
  redis:
