# A run on Kubernetes, through the KubeRay operator. docs/cluster.md says what to fill in.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: islands-week
spec:
  # KubeRay retries every failure, but no retry mends statuses 2 and 3. The job's log says if it had one.
  entrypoint: >-
    python -c "import subprocess, sys; sys.exit(subprocess.call(sys.argv[1:]) not in (0, 2, 3))"
    islands solve s3://BUCKET/week.json --address auto --time-limit 8h --run-dir s3://BUCKET/week -o s3://BUCKET/week.xlsx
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
              # Only the first process of a pod gets its SIGTERM, and that is not the driver.
              lifecycle:
                preStop:
                  exec:
                    command:
                      - sh
                      - -c
                      - for p in /proc/[0-9]*; do grep -qa 'bin/islands.solve' $p/cmdline && [ ${p#/proc/} != $$ ]
                        && kill ${p#/proc/}; done; sleep 25
          terminationGracePeriodSeconds: 60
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
