encryptionsalt: v1:c2FsdA==
config:
  foo:bar: baz
  abs:getit: myvalue
  aws:region: eu-north-1
  aws:defaultTags:
    tags:
      team: web
  app:ports: [80, 443]
