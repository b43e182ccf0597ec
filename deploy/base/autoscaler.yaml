apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: roundel
  labels:
    app.kubernetes.io/name: roundel
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: roundel
  minReplicas: 2
  maxReplicas: 10
  # A solve keeps its cores busy, so CPU use is the share of slots taken.
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 60
