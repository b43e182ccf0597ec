# Its name resolves to every ready replica, so that a client can balance calls rather than connections.
apiVersion: v1
kind: Service
metadata:
  name: roundel-replicas
  labels:
    app.kubernetes.io/name: roundel
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: roundel
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
