replicaCount: 1
image:
  repository: ledger
  tag: ''
podAnnotations:
  prometheus.io/scrape: 'true'
  prometheus.io/port: '9090'
resources:
  limits:
    cpu: 100m
    memory: 128Mi
tolerations: []
hostname: '{{ .Release.Name }}.example.com'
