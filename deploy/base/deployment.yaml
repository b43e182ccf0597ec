apiVersion: apps/v1
kind: Deployment
metadata:
  name: roundel
  labels:
    app.kubernetes.io/name: roundel
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: roundel
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: roundel
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9090"
    spec:
      # The pause before SIGTERM, the drain time, and a little to spare.
      terminationGracePeriodSeconds: 35
      automountServiceAccountToken: false
      # A Service named roundel would otherwise set ROUNDEL_ variables of its own.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: roundel
          # A rollout spreads the new pods without counting those that they replace.
          matchLabelKeys: [pod-template-hash]
      containers:
        - name: roundel
          image: roundel
          args: [serve]
          # `kubectl describe` then shows why a server did not start.
          terminationMessagePolicy: FallbackToLogsOnError
          env:
            - name: ROUNDEL_LISTEN
              value: 0.0.0.0:50051
            - name: ROUNDEL_HTTP_LISTEN
              value: 0.0.0.0:8080
            - name: ROUNDEL_ADMIN_LISTEN
              value: 0.0.0.0:9090
            - name: ROUNDEL_DRAIN_TIME
              value: 25s
          ports:
            - name: grpc
              containerPort: 50051
            - name: http
              containerPort: 8080
            - name: admin
              containerPort: 9090
          # The server reads these limits: here it runs two solves at once. Their HiGHS workers may take half the
          # memory. The other half holds two searches of 1 GiB, 256 MiB of unread responses, and the requests.
          resources:
            requests:
              cpu: "2"
              memory: 5Gi
            limits:
              cpu: "2"
              memory: 5Gi
          # The kubelet's gRPC probes are plaintext and carry no token, so they use the admin port.
          readinessProbe:
            grpc:
              port: 9090
            periodSeconds: 5
            # Full slots use the whole CPU limit, so a probe can be throttled.
            timeoutSeconds: 3
          livenessProbe:
            grpc:
              port: 9090
              service: liveness
            periodSeconds: 10
            timeoutSeconds: 3
          lifecycle:
            # Keeps serving until the proxies have heard that this pod is leaving.
            preStop:
              sleep:
                seconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
