#!/bin/bash
# Builds and tests qdlab away from Debian on x86-64, in build/portable.
#
#   newest  with conda-forge's newest fmt, Eigen, Boost and HDF5. It needs micromamba.
#   arm     for aarch64, against Debian's arm64 libraries, which are unpacked and not installed.
#           Under qemu it runs core's tests, and replays runs that QDLAB has made on this machine.
#
# Usage: tools/check_portable.sh [newest] [arm]
#
# QDLAB is build/qdlab by default. JOBS limits the compilers that run at once, and OPTIMIZE is their
# flag (default -O1). TESTS is a regular expression that chooses among the tests of `newest`.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$PWD/build/portable
jobs=${JOBS:-$(nproc)}

# configure NAME CMAKE_FLAG...
configure() {
  cmake -S . -B "$work/$1" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=Portable \
    -DCMAKE_CXX_FLAGS="${OPTIMIZE:--O1}" -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 \
    --no-warn-unused-cli -DCMAKE_DISABLE_FIND_PACKAGE_pybind11=ON "${@:2}"
}

check_newest() {
  if ! command -v micromamba >/dev/null; then
    echo "micromamba was not found: it fetches the newest libraries from conda-forge" >&2
    exit 1
  fi
  local env=$work/env
  [[ -d $env ]] || micromamba create -y -q -p "$env" -c conda-forge fmt eigen libboost-devel hdf5
  micromamba list -p "$env" | grep -E '^ *(fmt|eigen|libboost|hdf5) '
  # Their libraries need their own, newer libstdc++.
  configure newest -DCMAKE_PREFIX_PATH="$env" \
    -DCMAKE_EXE_LINKER_FLAGS="-L$env/lib -Wl,-rpath,$env/lib"
  cmake --build "$work/newest" --parallel "$jobs" -- -k 0
  ctest --test-dir "$work/newest" --parallel "$jobs" --output-on-failure --no-tests=error \
    ${TESTS:+--tests-regex "$TESTS"}
}

# A private state for apt, which believes that it runs on an empty arm64 system.
unpack_arm_libraries() {
  local root=$1 state=$work/apt
  mkdir -p "$state/lists/partial" "$state/archives/partial"
  touch "$state/status"
  local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state"
    -o APT::Sandbox::User="$(id -un)")
  local libraries
  mapfile -t libraries < <(tools/setup.sh --list build test | grep -E '^(lib.*|.*json.*)-dev$')
  "${apt[@]}" update
  "${apt[@]}" install --yes --download-only --no-install-recommends "${libraries[@]}"
  for package in "$state"/archives/*.deb; do dpkg-deb --extract "$package" "$root.partial"; done
  mv "$root.partial" "$root"
}

check_arm() {
  local root=$work/arm64
  [[ -d $root ]] || unpack_arm_libraries "$root"
  local folders=$root/usr/lib/aarch64-linux-gnu:$root/lib/aarch64-linux-gnu
  configure arm -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ \
    -DCMAKE_SYSROOT="$root" -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER \
    -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}=ONLY \
    -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link,$folders"
  cmake --build "$work/arm" --parallel "$jobs" --target qdlab core_test -- -k 0
  qemu-aarch64 -L "$root" "$work/arm/core/core_test" --gtest_brief=1
  rm -f "$work/native.h5" # Or `run` would keep the runs of an earlier build.
  "${QDLAB:-build/qdlab}" run cli/testdata/every_kind.toml -o "$work/native.h5" >/dev/null
  qemu-aarch64 -L "$root" "$work/arm/qdlab" replay --jobs "$jobs" "$work/native.h5"
}

checks=("$@")
((${#checks[@]} > 0)) || checks=(newest arm)
for check in "${checks[@]}"; do
  if [[ $check != newest && $check != arm ]]; then
    echo "usage: $0 [newest] [arm]" >&2
    exit 2
  fi
  echo "== $check"
  "check_$check"
done
