server.port: 8080
spring:
  application.name: ledger
  datasource:
    url: jdbc:h2:mem:ledger
    hikari.maximum-pool-size: 5
logging.level.org.hibernate.SQL: DEBUG
---
spring.config.activate.on-profile: staging
server:
  port: 8081
---
spring:
  config:
    activate:
      on-profile: live
  datasource.url: jdbc:postgresql://db/ledger
  datasource.hikari:
    maximum-pool-size: 40
logging:
  level:
    root: WARN
