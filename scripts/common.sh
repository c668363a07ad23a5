# shellcheck shell=bash
# Sourced by every script: moves to the checkout and finds the cached tools.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

cache="${XDG_CACHE_HOME:-$HOME/.cache}/fec-explorer"
tools="$cache/tools"
PATH="$tools/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

say() { printf '==> %s\n' "$*" >&2; }

fail() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }

# Whether the default toolchain has the standard library for WASM.
has_wasm_target() {
    compgen -G "$(rustc --print target-libdir --target wasm32-unknown-unknown)/libstd-*" >/dev/null
}

# Installs Debian packages. It stops rather than remove a package that conflicts.
apt_install() {
    has apt-get || fail "install your system's equivalent of these Debian packages, then run this again: $*"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    if [ "$(id -u)" != 0 ]; then
        has sudo || fail "run this as root, then try again: apt-get install $*"
        apt=(sudo "${apt[@]}")
    fi
    say "Installing $*"
    "${apt[@]}" update || say "Some package lists could not be updated"
    "${apt[@]}" install --yes --no-remove --no-install-recommends "$@" ||
        fail "apt-get could not install $*: see its message above"
}

# Where cargo builds.
target_dir() {
    cargo metadata --no-deps --format-version 1 | sed 's/.*"target_directory":"\([^"]*\)".*/\1/'
}

# Runs cargo for the page, with the target folder that server/build.rs gives it.
wasm_cargo() {
    local cargo=cargo
    has_wasm_target || cargo="$tools/debian/cargo"
    CARGO_TARGET_DIR="$(target_dir)/frontend" "$cargo" "$@"
}

# in_background NICENESS COMMAND...
# Starts a command in the background, and leaves its process id in $!. It is stopped, with all that it
# has started, when the script ends.
in_background() {
    set -m
    nice -n "$@" </dev/null &
    set +m
    trap 'for job in $(jobs -p); do kill -- "-$job" 2>/dev/null || true; done' EXIT
}

# finish PROCESS LOG
# Waits for a command from in_background, prints its log, and fails if it has failed.
finish() {
    local status=0
    wait "$1" || status=$?
    cat "$2"
    return "$status"
}
