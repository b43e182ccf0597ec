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
