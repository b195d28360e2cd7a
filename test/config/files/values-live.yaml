replicaCount: 4
image.tag: 1.10
podAnnotations:
  prometheus.io/port: null
resources:
  limits:
    cpu: ~
    ephemeral-storage: ~
    memory: 1Gi
