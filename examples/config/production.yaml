# Only what differs from base.yaml.
logLevel: warn
server:
  host: 0.0.0.0
database:
  url: postgres://db.example.com/shop
  poolSize: 20
queues:
  - name: invoices
    workers: 8
