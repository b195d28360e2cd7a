server:
  port: 80800
cache:
  ttl: five minutes
  tll: 5m
