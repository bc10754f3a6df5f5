# A batch in four shards on Kubernetes 1.33 or later. docs/cluster.md says what to fill in.
apiVersion: batch/v1
kind: Job
metadata:
  name: islands-days
spec:
  completionMode: Indexed
  completions: 4
  parallelism: 4
  backoffLimitPerIndex: 5
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      - action: FailIndex
        onExitCodes: {containerName: islands, operator: In, values: [2, 3]}
  template:
    spec:
      restartPolicy: Never
      terminationGracePeriodSeconds: 30
      containers:
        - name: islands
          image: REGISTRY/islands:TAG
          args: [batch, "s3://BUCKET/days/", --out, "s3://BUCKET/plans", --shard, auto/4, --time-limit, 5m]
          envFrom:
            - secretRef: {name: islands-s3}
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {cpu: "4", memory: 8Gi}
