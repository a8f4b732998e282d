# shellcheck shell=bash
# Shared by the scripts. It changes to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

SCHEDULER_LIBRARIES=(libfmt-dev libhowardhinnant-date-dev)
BUILD_PACKAGES=(g++ cmake ninja-build pkg-config tzdata "${SCHEDULER_LIBRARIES[@]}" libasio-dev libbrotli-dev
  libcli11-dev libcurl4-openssl-dev libexpat1-dev libhttp-parser-dev libpaho-mqtt-dev libpaho-mqttpp-dev libprotozero-dev
  libspdlog-dev libsqlite3-dev libssl-dev libsystemd-dev libtomlplusplus-dev libxlsxwriter-dev libzip-dev
  nlohmann-json3-dev unixodbc-dev zlib1g-dev)
BROKER_PACKAGES=(mosquitto mosquitto-clients sqlite3)
TEST_PACKAGES=("${BROKER_PACKAGES[@]}" libgtest-dev libgmock-dev chromium chromium-driver curl
  fonts-dejavu-core libreoffice-calc-nogui libsqliteodbc nginx-light nodejs openssl python3-venv strace systemd)
PATH=$PATH:/usr/sbin

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

need_packages() {
  local package missing=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; make sure that you have the equals of: $*" >&2
    return
  fi
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}" >&2
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# configure FOLDER [CMAKE OPTION...]
configure() {
  local folder=$1 generator=(-G Ninja)
  shift
  [[ ! -e $folder/CMakeCache.txt ]] || generator=()
  cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
}

# compile FOLDER [TARGET...]. A compiler can take 1.5 GB, which matters on a small box.
compile() {
  local jobs
  jobs=$(awk -v cores="$(nproc)" '/^MemTotal/ { fit = int($2 / 1500000); print fit < 1 ? 1 : fit < cores ? fit : cores }' /proc/meminfo)
  cmake --build "$1" --parallel "$jobs" ${2:+--target "${@:2}"}
}

need_python_tools() {
  need_packages python3-venv
  if ! cmp -s tests/requirements.txt build/venv/requirements.txt; then
    python3 -m venv build/venv
    build/venv/bin/pip install --quiet --disable-pip-version-check -r tests/requirements.txt
    cp tests/requirements.txt build/venv/
  fi
  PATH=$PWD/build/venv/bin:$PATH
}

# configure_with_tests [CMAKE OPTION...]
configure_with_tests() {
  need_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
  need_python_tools
  configure build -DBATSCHED_TESTS=ON -DBATSCHED_WERROR=ON "$@"
}
