apiVersion: apps/v1
kind: Deployment
metadata:
  name: roundel
spec:
  template:
    spec:
      containers:
        - name: roundel
          env:
            - name: ROUNDEL_TLS_CERT
              value: /etc/roundel/tls/tls.crt
            - name: ROUNDEL_TLS_KEY
              value: /etc/roundel/tls/tls.key
            - name: ROUNDEL_TOKEN_FILE
              value: /etc/roundel/tokens/tokens
          # No subPath: the kubelet would not update such a file, and the server would never see a renewal.
          volumeMounts:
            - name: tls
              mountPath: /etc/roundel/tls
              readOnly: true
            - name: tokens
              mountPath: /etc/roundel/tokens
              readOnly: true
      volumes:
        - name: tls
          secret:
            secretName: roundel-tls
            defaultMode: 288 # 0440
        - name: tokens
          secret:
            secretName: roundel-tokens
            defaultMode: 288
