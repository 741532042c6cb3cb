#!/usr/bin/env bash
# Installs the peers that Debian lacks, from conda-forge, into the user's cache.
set -euo pipefail

packages=(ants niftyreg simpleitk nitransforms nilearn statsmodels pystackreg)
folder="${MONGEREG_CONDA:-${XDG_CACHE_HOME:-$HOME/.cache}/mongereg/peers}"
stamp="$folder/.installed"

[[ -f "$stamp" && "$(cat "$stamp")" == "${packages[*]}" ]] && exit 0

if ! command -v micromamba >/dev/null; then
  echo "No micromamba here, so the tests that need ${packages[*]} will be skipped." >&2
  exit 0
fi

echo "Installing ${packages[*]} into $folder"
# Always afresh: an older environment pins its Python, which a new package may not support.
micromamba create --yes --quiet --prefix "$folder" --channel conda-forge "${packages[@]}"
echo "${packages[*]}" >"$stamp"
