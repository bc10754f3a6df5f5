# Sourced by the other scripts. `ensure_environment [EXTRA...]` makes or updates the virtual
# environment in $venv, and touches the network only when the dependencies have changed.
root=$(CDPATH='' cd -- "$(dirname -- "$(readlink -f -- "${BASH_SOURCE[0]}")")/.." && pwd)
venv=$root/.venv
uv=

make_environment() {
  if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1 && ! python3 -m venv "$venv"; then
    echo "Could not make a virtual environment. On Debian or Ubuntu, install python3-venv." >&2
    exit 1
  fi
}

# For checks only: uv installs in seconds, but it ignores pip's settings and leaves bytecode to the first import.
use_uv() {
  if [ ! -x "$venv/bin/uv" ]; then
    make_environment
    install_into "$venv" uv
  fi
  uv=$venv/bin/uv
  unset PYTHONDONTWRITEBYTECODE
}

# `install_into ENVIRONMENT ARGUMENT...`, at the versions that the tests pass with.
install_into() {
  local python=$1/bin/python
  shift
  if [ -n "$uv" ]; then
    "$uv" pip install --quiet --python "$python" --directory "$root" --constraint constraints.txt "$@"
  else
    "$python" -m pip install --quiet --disable-pip-version-check --constraint "$root/constraints.txt" "$@"
  fi
}

ensure_environment() {
  local extra extras stamp wanted
  extras=$(IFS=,; echo "$*")
  stamp=$venv/installed-${extras:-plain}
  wanted="$root $(cat "$root/pyproject.toml" "$root/constraints.txt" | cksum)"
  if [ -x "$venv/bin/python" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ]; then
    return
  fi
  if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
    echo "islands needs python3 3.11 or newer on the PATH." >&2
    exit 1
  fi
  echo "Installing into $venv (once; about a minute)..." >&2
  mkdir -p "$venv"
  (
    # Two first runs at once would install over each other.
    if command -v flock >/dev/null; then flock 9; fi
    make_environment
    install_into "$venv" --editable "$root${extras:+[$extras]}"
  ) 9>"$venv/install.lock" >&2
  echo "$wanted" >"$stamp"
  for extra in plain "$@"; do
    echo "$wanted" >"$venv/installed-$extra"
  done
}
