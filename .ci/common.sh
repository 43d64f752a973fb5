# What .ci/run and .ci/release share. Each defines its steps as functions, and calls `run_steps`.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'wait; rm -rf "$scratch"' EXIT
if [ -d ../shared/graphs ]; then export NX_KPLEX_GRAPHS=$checkout/../shared/graphs; fi

heading() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

# Shows a command's output only if it fails.
quietly() {
    local log
    log=$(mktemp -p "$scratch")
    "$@" >"$log" 2>&1 || { cat "$log" && return 1; }
}

apt_install() {
    local as_root
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    quietly $as_root apt-get -o DPkg::Lock::Timeout=600 update
    quietly $as_root apt-get -o DPkg::Lock::Timeout=600 install -y --no-install-recommends "$@"
}

# Arguments: the steps that exist, the requirements to install, and the steps to run, by default all.
run_steps() {
    local known=$1 requirements=$2 step
    shift 2
    for step in "$@"; do
        [[ " $known " == *" $step "* ]] || { echo "There is no step $step. The steps are: $known" >&2 && exit 2; }
    done
    heading install
    python3 -m venv "$scratch/venv"
    source "$scratch/venv/bin/activate"
    set -f # the requirements have brackets
    pip install --quiet --no-compile "setuptools>=77" Cython $requirements
    set +f
    for step in ${*:-$known}; do
        heading "$step"
        ("step_$step")
    done
    heading passed
}
