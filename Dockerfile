# An image for batch services and KubeRay, with the search already compiled. docs/cluster.md shows its use.
FROM python:3.12-slim

# KubeRay's health probes call wget.
RUN apt-get update && apt-get install --yes --no-install-recommends wget && rm -rf /var/lib/apt/lists/*

# The kernels are compiled for a class of processors, since the image will not run where it was built.
# For ARM, build with --build-arg CPU=generic.
ARG CPU=x86-64-v3
ENV NUMBA_CPU_NAME=$CPU NUMBA_CPU_FEATURES="" ISLANDS_CACHE_DIR=/opt/islands-cache RAY_USAGE_STATS_ENABLED=0

COPY . /tmp/islands-source
RUN pip install --no-cache-dir --constraint /tmp/islands-source/constraints.txt "/tmp/islands-source[cluster]" \
    && useradd --create-home islands \
    && install --directory --owner islands "$ISLANDS_CACHE_DIR"
# The cache depends on the sources' dates, and an image's layers keep only whole seconds.
RUN find /usr/local/lib/python3*/site-packages/decode /usr/local/lib/python3*/site-packages/operators \
    -name '*.py' -exec touch --date=@1700000000 {} +

USER islands
WORKDIR /home/islands
RUN islands compile
ENTRYPOINT ["islands"]
CMD ["--help"]
