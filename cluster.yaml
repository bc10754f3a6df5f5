# A Ray cluster for islands on AWS: a small head, and spot workers that come and go with the work.
# Run `ray up cluster.yaml` in this folder. docs/cluster.md goes from nothing to a running job.
cluster_name: islands
auth_mode: token
max_workers: 16
upscaling_speed: 4.0
idle_timeout_minutes: 5

# Ray's own security group admits SSH from outside, and all else only between the cluster's nodes.
# Reach the job server through the tunnel that `ray dashboard cluster.yaml` opens.
provider:
  type: aws
  region: us-west-2
  cache_stopped_nodes: false

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  # The driver and the coordinator run here, so it is on demand and takes no islands.
  head:
    resources: {CPU: 0}
    node_config:
      InstanceType: m6i.xlarge
      # Canonical keeps this parameter at its newest Ubuntu 24.04 in every region. Whoever starts a machine
      # needs ssm:GetParameters to look it up, and that includes the head: see docs/cluster.md.
      ImageId: &image resolve:ssm:/aws/service/canonical/ubuntu/server/24.04/stable/current/amd64/hvm/ebs-gp3/ami-id
      BlockDeviceMappings: &disk
        - DeviceName: /dev/sda1
          Ebs: {VolumeSize: 150}
  spot-worker:
    min_workers: 0
    max_workers: 16
    resources: {CPU: 16}
    node_config:
      InstanceType: c6i.4xlarge
      ImageId: *image
      InstanceMarketOptions: {MarketType: spot}
      BlockDeviceMappings: *disk

# Every node installs this very checkout, so all have one version.
file_mounts:
  ~/islands-source: .
rsync_exclude: ["**/.git", "**/.venv", "**/__pycache__", "**/build"]

# The image has Python 3.12, but cannot make a virtual environment. Its first boot may still be using apt.
initialization_commands:
  - cloud-init status --wait || true
  - sudo apt-get update && sudo apt-get -o DPkg::Lock::Timeout=600 install --yes python3-venv

setup_commands:
  - test -x ~/venv/bin/pip || python3 -m venv ~/venv
  - grep -q 'venv/bin' ~/.bashrc || echo 'export PATH="$HOME/venv/bin:$PATH"' >> ~/.bashrc
  # Ray is pinned so that a worker that joins days later gets the head's version.
  - ~/venv/bin/pip install "$HOME/islands-source[cluster]" "ray[default]==2.61.0"
  - ~/venv/bin/islands compile
head_setup_commands:
  - ~/venv/bin/pip install boto3
worker_setup_commands: []

head_start_ray_commands:
  - ~/venv/bin/ray stop
  - >-
    ulimit -n 65536;
    ~/venv/bin/ray start --head --port=6379 --dashboard-host=127.0.0.1 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ~/venv/bin/ray stop
  - ulimit -n 65536; ~/venv/bin/ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
