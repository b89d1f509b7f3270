# shellcheck shell=bash
# Functions and settings that the other scripts share. They source it at the top of the repository.

export PIP_DISABLE_PIP_VERSION_CHECK=1
# So that one commit always gives one result. Set another seed to look for new failures.
export PROPTEST_RNG_SEED=${PROPTEST_RNG_SEED:-1}

# Makes a Python environment in the folder $1 if there is none, and puts it first on the path.
use_python_in() {
    [ -d "$1" ] || "$(command -v python3 || command -v python)" -m venv "$1"
    # Windows calls the folder Scripts.
    PATH="$1/bin:$1/Scripts:$PATH"
}

# Installs packages of conda-forge into the folder $1, unless that exists.
install_from_conda_forge() {
    [ ! -d "$1" ] || return 0
    if ! command -v micromamba >/dev/null; then
        echo "error: this needs micromamba, to install ${*:2}" >&2
        return 1
    fi
    micromamba create --quiet --yes --channel conda-forge --prefix "$@"
}
