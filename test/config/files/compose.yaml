x-base: &base
  restart: ${RESTART:-unless-stopped}
  stop_grace_period: 1m30s

services:
  api:
    <<: *base
    image: ledger:${TAG:?set it in .env}
    scale: ${SCALE-1}
    ports:
      - '${PORT:-8080}:80'
      - 22:22
    environment:
      DATABASE_URL: postgres://$DB_USER@db/${DB_NAME:-${DB_USER}}
      PRICE: $$5
  db:
    <<: *base
    image: postgres:16
    ports: !reset []
    healthcheck:
      test: pg_isready -U $POSTGRES_USER
