# Untested: no Docker engine was at hand.
services:
  pasarela:
    build: .
    environment:
      DATABASE_URL: postgres://pasarela:${POSTGRES_PASSWORD:?choose one of letters and digits}@database/pasarela
      PASARELA_ADMIN_KEY: ${PASARELA_ADMIN_KEY:?choose a long one}
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["data:/data"]
    stop_grace_period: 35s
    depends_on:
      database:
        condition: service_healthy
  database:
    image: postgres:15
    environment:
      POSTGRES_USER: pasarela
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose one of letters and digits}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "pasarela"]
      interval: 2s
      retries: 30
volumes:
  data:
  database:
