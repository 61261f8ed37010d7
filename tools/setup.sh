#!/bin/bash
# Installs the Debian packages that the named groups need and that are missing. On other systems it
# names them and leaves the check to CMake.
#
# Usage: tools/setup.sh [--list] GROUP...
#
# --list prints their names, one a line, and installs nothing.
set -euo pipefail

packages_of() {
  case $1 in
    build)
      echo g++ cmake ninja-build pkgconf libeigen3-dev libboost-dev libboost-program-options-dev \
        libhdf5-dev libtomlplusplus-dev libfmt-dev nlohmann-json3-dev libsleef-dev libnlopt-dev \
        libnlopt-cxx-dev libxxhash-dev libutf8proc-dev libcsv-dev libmd4c-dev libamplsolver-dev \
        gnuplot-nox fonts-dejavu-core fonts-liberation
      ;;
    test) echo libgtest-dev libgmock-dev python3 python3-h5py python3-pandas ;;
    python) echo python3-dev pybind11-dev python3-numpy python3-scipy python3-pandas ;;
    latex) echo texlive-latex-base texlive-latex-recommended texlive-fonts-recommended ;;
    bench) echo libbenchmark-dev ;;
    study) echo r-base-core r-cran-survival r-cran-robustbase ;;
    package) echo dpkg-dev file ;;
    slow) echo clang qemu-user slurmctld slurmd slurm-client munge ;;
    portable) echo g++-aarch64-linux-gnu qemu-user ;;
    debootstrap) echo debootstrap ;;
    lint) echo git clang clang-format clang-tidy libclang-rt-dev groff-base shellcheck flake8 mypy ;;
    *)
      echo "setup: unknown group '$1'" >&2
      return 2
      ;;
  esac
}

list=no
if [[ ${1:-} == --list ]]; then
  list=yes
  shift
fi

wanted=()
for group in "$@"; do
  names=$(packages_of "$group")
  read -ra names_of_group <<<"$names"
  wanted+=("${names_of_group[@]}")
done

if [[ $list == yes ]]; then
  printf '%s\n' "${wanted[@]}"
  exit 0
fi

if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
  echo "setup: this is not Debian, so nothing is installed. qdlab needs your system's" \
    "equivalents of: ${wanted[*]}" >&2
  exit 0
fi

missing=()
for package in "${wanted[@]}"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status} ' "$package" 2>/dev/null || true)
  [[ " $status" == *" installed "* ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

as_root=()
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "setup: packages are missing and there is no sudo. Ask an administrator to run" >&2
    echo "  apt-get install --no-install-recommends ${missing[*]}" >&2
    echo "or, if you have these libraries elsewhere, pass SETUP=no to make." >&2
    exit 1
  fi
  as_root=(sudo)
fi

echo "setup: installing${as_root[*]:+ with sudo}: ${missing[*]}" >&2
apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
# One unreachable third-party source fails the update, though the lists that we need have arrived.
"${apt[@]}" update || echo "setup: going on with the package lists at hand" >&2
"${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null
