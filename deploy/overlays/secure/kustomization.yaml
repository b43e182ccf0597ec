# Adds TLS and bearer tokens. It expects the Secrets roundel-tls and roundel-tokens: see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
patches:
  - path: deployment.yaml
