#!/usr/bin/env bash
# Make one of the virtual environments that the Makefile uses, or say what is missing.
#   environment.sh FOLDER     FOLDER's name picks the environment: core, 4.2, 4.5, 5.2 or 5.3
#   environment.sh --list     print the Blender versions that this machine has a Python for
set -euo pipefail

find_python() {
    local version=$1 candidate
    for candidate in "python$version" python3 \
        "${PYENV_ROOT:-$HOME/.pyenv}/versions/$version".*/bin/python; do
        if "$candidate" -c "import sys; sys.exit('%d.%d' % sys.version_info[:2] != '$version')" \
            2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    return 1
}

die() {
    echo "$*" >&2
    exit 1
}

if [[ $1 == --list ]]; then
    if find_python 3.13 >/dev/null; then echo 5.3 5.2; fi
    if find_python 3.11 >/dev/null; then echo 4.5 4.2; fi
    exit
fi

folder=$1
name=$(basename "$folder")
case $name in
    core)
        wanted="3.11 3.13"
        packages=("numpy==2.4.*" "ruff==0.17.*" "mypy==2.5.*" fake-bpy-module-4.5==20260730) ;;
    4.2) wanted=3.11 packages=("bpy==4.2.*" "numpy==1.24.*") ;;
    4.5) wanted=3.11 packages=("bpy==4.5.*") ;;
    5.2) wanted=3.13 packages=("bpy==5.2.*") ;;
    5.3) wanted=3.13 packages=("bpy==5.3.*") ;;
    *) die "No such environment: $name" ;;
esac

python=
for version in $wanted; do
    python=$(find_python "$version") && break
done
[[ $python ]] || die "Install Python ${wanted/ / or }, from python.org, pyenv or your package manager."
"$python" -m venv --clear "$folder" ||
    die "Install Python's venv module. On Debian or Ubuntu: apt install python$version-venv"
echo "Installing ${packages[*]} into $folder"
"$folder/bin/pip" install --quiet --no-compile "${packages[@]}" pytest scipy mpmath

if [[ $name != core ]] && ! "$folder/bin/python" -c "import bpy"; then
    die "Blender lacks a system library. On Debian or Ubuntu: apt install $(xargs <"$(dirname "$0")/debian-packages.txt")"
fi
touch "$folder/ready"
