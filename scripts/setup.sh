# shellcheck shell=bash
# Installing packages and building, for ./run, ./run-tests and .ci/. All it prints goes to standard error, which
# leaves standard output to newvm.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck disable=SC2034  # for the scripts that read this one
build=${NEWVM_BUILD_DIR:-$root/build}

say() { printf '%s\n' "$*" >&2; }

# The packages for these purposes of packages.txt, one a line.
packages_for() {
  local purpose
  for purpose; do sed -n "s/^$purpose //p" "$root/scripts/packages.txt"; done | tr ' ' '\n'
}

is_debian() { command -v dpkg-query >/dev/null && command -v apt-get >/dev/null; }

# Whether one that newvm can be built with is installed, from whatever package: cmake/Java.cmake looks in these places.
has_jdk() {
  local home homes=("${JAVA_HOME:-}" "${NEWVM_JVM_DIR:-/usr/lib/jvm}"/*)
  if [[ -z ${NEWVM_JVM_DIR:-} ]] && home=$(command -v javac); then homes+=("$(dirname "$(realpath "$home")")/.."); fi
  for home in "${homes[@]}"; do
    [[ -n $home && -x $home/bin/javac ]] || continue
    grep -qE '^(JAVA_VERSION="|javac )(17|25)([."-]|$)' <(cat "$home/release" 2>/dev/null || "$home/bin/javac" -version) && return
  done
  return 1
}

has_package() {
  if [[ $1 == openjdk-* ]]; then has_jdk; else grep -qx installed <(dpkg-query -W -f='${db:Status-Status}\n' "$1" 2>/dev/null); fi
}

# Of A|B, the first that apt can install.
available_package() {
  local package
  for package in ${1//|/ }; do
    if [[ $package == "$1" ]] || grep -q 'Candidate: [0-9]' <(LC_ALL=C apt-cache policy "$package"); then
      echo "$package"
      return
    fi
  done
  say "This distribution has none of ${1//|/, }. Install such a JDK from elsewhere, and set JAVA_HOME."
  return 1
}

install_packages() {
  is_debian || return 0
  local package missing=() chosen=() as_root=()
  for package in $(packages_for "$@"); do has_package "$package" || missing+=("$package"); done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "Some packages are missing. As root, install these with apt-get: ${missing[*]//|/ or }"
      exit 1
    fi
    as_root=(sudo)
  fi
  say "Installing with ${as_root[*]/%/ }apt-get: ${missing[*]//|/ or }"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 -qq)
  # One broken source among the user's must not stop the install, which says so itself if it lacks something.
  "${apt[@]}" update >&2 || true
  for package in "${missing[@]}"; do
    package=$(available_package "$package") || exit 1
    chosen+=("$package")
  done
  "${apt[@]}" install -y --no-install-recommends "${chosen[@]}" </dev/null >&2
}

# configure FOLDER [CMAKE OPTION...]. Compiling many files as one saves most of a first build's time.
configure() {
  local folder=$1 generator=()
  shift
  if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING -DCMAKE_UNITY_BUILD=ON "$@" >/dev/null && return
  is_debian || say "newvm needs these, under their Debian names: $(packages_for build | xargs)
Its tests also need: $(packages_for test | xargs)"
  exit 1
}

# compile FOLDER [TARGET...]. A compiler may take a gigabyte, so memory limits the jobs as cores do.
compile() {
  local folder=$1 jobs gigabytes
  shift
  jobs=$(nproc)
  gigabytes=$(awk '/^MemTotal:/ { print int($2 / 1048576) + 1 }' /proc/meminfo)
  cmake --build "$folder" --parallel "$((jobs < gigabytes ? jobs : gigabytes))" --target "${@:-all}" </dev/null >&2
}
