#!/usr/bin/env bash
# Installs the independent readers, writers and peers that the tests and the benchmark compare against.
set -euo pipefail

packages=(
  chromium
  dcm2niix
  dcmtk
  elastix
  fonts-dejavu-core
  insighttoolkit5-examples
  libgtk-3-0
  libtiff-tools
  mricron-data
  munge
  openbox
  plastimatch
  procps
  python3-h5py
  python3-meshio
  python3-nibabel
  python3-pil
  python3-pot
  python3-pydicom
  python3-scipy
  python3-tifffile
  slurm-client
  slurmctld
  slurmd
  snakemake
  time
  xdotool
  xvfb
)

if ! command -v apt-get >/dev/null; then
  echo "No apt-get here. The tests need these Debian packages or their equivalents: ${packages[*]}" >&2
  exit 0
fi

# Ubuntu lacks this quicker Chromium.
if grep -qx ID=debian /etc/os-release; then packages+=(chromium-headless-shell); fi

missing=()
for package in "${packages[@]}"; do
  [[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" == installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
echo "Installing ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
