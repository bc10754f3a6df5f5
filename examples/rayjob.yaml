# A run on Kubernetes, through the KubeRay operator. docs/cluster.md says what to fill in.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: islands-week
spec:
  entrypoint: >-
    islands solve /input/week.json --address auto --time-limit 8h --run-dir s3://BUCKET/week
  # Each retry gets a new cluster, and the same command continues from the run directory.
  backoffLimit: 5
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    enableInTreeAutoscaling: true
    authOptions:
      mode: token
    headGroupSpec:
      # The driver and the coordinator run here, so keep this pod off spot machines.
      rayStartParams:
        num-cpus: "0"
      template:
        spec:
          containers:
            - name: head
              image: REGISTRY/islands:TAG
              envFrom:
                - secretRef: {name: islands-s3}
              resources:
                requests: {cpu: "2", memory: 4Gi}
                limits: {cpu: "2", memory: 4Gi}
              volumeMounts:
                - {name: input, mountPath: /input}
          volumes:
            - name: input
              configMap: {name: islands-input}
    workerGroupSpecs:
      - groupName: workers
        replicas: 0
        minReplicas: 0
        maxReplicas: 8
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: REGISTRY/islands:TAG
                resources:
                  requests: {cpu: "8", memory: 8Gi}
                  limits: {cpu: "8", memory: 8Gi}
