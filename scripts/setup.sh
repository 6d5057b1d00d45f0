# shellcheck shell=sh disable=SC2034
# Sourced by the other scripts, with $root set: installs packages and builds.
# Everything said here goes to standard error, and nothing reads standard input.

BUILD_PACKAGES='gcc libc6-dev meson ninja-build pkg-config liblua5.4-dev libreadline-dev
  liblapack-dev libcairo2-dev fonts-dejavu-core'
TEST_PACKAGES='libcmocka-dev tmux'
LINT_PACKAGES='clang-format clang-tidy lua-check shellcheck'
FUZZ_PACKAGES='clang libclang-rt-dev'

# Prints those of the Debian packages named that are not installed.
missing_packages() {
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null | tr '\n' ,)
  for package; do
    case ",$installed" in *",installed $package,"*) ;; *) printf ' %s' "$package" ;; esac
  done
}

# install_packages LIST: through apt where there is one; elsewhere a failed build names them.
install_packages() {
  wanted="${wanted:-} $1"
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
  # shellcheck disable=SC2086
  missing=$(missing_packages $1)
  [ -n "$missing" ] || return 0
  echo "ife: installing$missing" >&2
  as_root=
  [ "$(id -u)" = 0 ] || as_root=sudo
  # A stale or unreachable extra source should not stop the install from being tried.
  $as_root apt-get update -qq </dev/null >&2 || true
  # shellcheck disable=SC2086
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    $missing </dev/null >&2 || {
    echo "ife: could not install them. As root, run: apt-get install$missing" >&2
    exit 1
  }
}

# Runs a build step, showing its output only if it fails.
quietly() {
  log=$("$@" 2>&1 </dev/null) && return 0
  printf '%s\n' "$log" >&2
  # shellcheck disable=SC2086
  echo "ife: the build failed. It needs these packages, by their Debian names:" ${wanted:-} >&2
  exit 1
}

# build FOLDER TARGET [MESON OPTIONS]: brings TARGET up to date. The options are applied whenever
# they differ from the last ones given; with none, a configured folder stays as it is.
build() (
  folder=${root:?}/$1 target=$2
  shift 2
  mkdir -p "$folder"
  # One build at a time, for scripts started together.
  if command -v flock >/dev/null; then exec 9<"$folder" && flock 9; fi
  if [ ! -f "$folder/build.ninja" ]; then
    echo "ife: building in $folder" >&2
    quietly meson setup "$@" "$folder" "$root"
  elif [ $# -gt 0 ] && [ "$*" != "$(cat "$folder/options" 2>/dev/null)" ]; then
    quietly meson setup --reconfigure "$@" "$folder" "$root"
  fi
  [ $# -eq 0 ] || echo "$*" >"$folder/options"
  quietly ninja -C "$folder" "$target"
)

# The build that the tests and the linters use: with the C tests, and warnings as errors.
build_for_checks() {
  install_packages "$BUILD_PACKAGES $TEST_PACKAGES"
  build build all -Dtests=enabled -Dwerror=true
}
