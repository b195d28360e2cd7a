---
# Source: ledger/templates/hooks.yaml
---
apiVersion: v1
kind: Service
metadata:
  name: ledger
  labels:
    app.kubernetes.io/name: ledger
spec:
  ports:
    - { port: 80, targetPort: http }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ledger
  creationTimestamp: null
  labels:
    app.kubernetes.io/version: 1.10
spec:
  replicas: 3
  template:
    spec:
      containers:
        - name: api
          image: ledger:1.10
          args: ['--port=$(PORT)', -v]
          resources: {}
