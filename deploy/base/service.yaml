apiVersion: v1
kind: Service
metadata:
  name: roundel
  labels:
    app.kubernetes.io/name: roundel
spec:
  selector:
    app.kubernetes.io/name: roundel
  ports:
    - name: grpc
      port: 50051
      targetPort: grpc
    - name: http
      port: 8080
      targetPort: http
