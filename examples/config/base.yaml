# Shared by every environment.
release: 2.50
server:
  port: 8080
database:
  url: postgres://localhost/shop
cache:
  ttl: 5m
queues:
  - &mail
    name: mail
    workers: 2
    timeout: 1m30s
  - <<: *mail
    name: invoices
