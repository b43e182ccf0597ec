apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: roundel
  labels:
    app.kubernetes.io/name: roundel
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: roundel
  # No egress is allowed: the server needs none, unless it sends traces.
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector: {}
        - namespaceSelector:
            matchLabels:
              roundel-client: "true"
      ports:
        - port: grpc
        - port: http
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - port: admin
