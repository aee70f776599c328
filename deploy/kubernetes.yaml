apiVersion: apps/v1
kind: Deployment
metadata:
  name: arimad
spec:
  selector:
    matchLabels: {app: arimad}
  template:
    metadata:
      labels: {app: arimad}
    spec:
      automountServiceAccountToken: false
      # Without this, the Service below would put ARIMAD_* variables of its own into the container.
      enableServiceLinks: false
      # The pause before stopping, the time for a body to arrive, a batch's deadline, and a margin.
      terminationGracePeriodSeconds: 690
      containers:
        - name: arimad
          # Build the Dockerfile, push it to your registry, and name it here.
          image: arimad:0.1.0
          ports:
            - {name: http, containerPort: 8080}
          env:
            - {name: ARIMAD_LOG_FORMAT, value: json}
            - {name: ARIMAD_WORKERS, value: "2"}
            - name: ARIMAD_API_KEY
              valueFrom:
                secretKeyRef: {name: arimad, key: api-key, optional: true}
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {cpu: "2", memory: 4Gi}
          readinessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 5
          livenessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          lifecycle:
            # Lets the Service stop sending requests first.
            preStop:
              sleep: {seconds: 5}
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
---
apiVersion: v1
kind: Service
metadata:
  name: arimad
spec:
  selector: {app: arimad}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: arimad
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: arimad}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
