apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: roundel
  labels:
    app.kubernetes.io/name: roundel
spec:
  maxUnavailable: 1
  # Without this, pods that cannot start, as with a bad certificate, would block the drain of their nodes.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: roundel
