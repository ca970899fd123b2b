#!/bin/sh
# Installs those of the named needs that this machine lacks, with its own package manager.
# Needs: gfortran, flang, ftnchek, nauty-geng, headers (Python's C headers), venv.
set -eu
python=${PYTHON:-python3}

has() {
    case $1 in
    headers) "$python" -c 'import os, sys, sysconfig; sys.exit(not os.path.exists(sysconfig.get_path("include") + "/Python.h"))' ;;
    venv) "$python" -c 'import ensurepip, venv' 2>/dev/null ;;
    flang) has flang-new-19 || has flang-new || command -v flang >/dev/null ;;
    *) command -v "$1" >/dev/null ;;
    esac
}

package() {
    case $manager:$1 in
    apt-get:gfortran) echo gfortran gcc libc6-dev ;;
    apk:gfortran) echo gfortran gcc musl-dev ;;
    dnf:gfortran | yum:gfortran) echo gcc-gfortran ;;
    zypper:gfortran | pacman:gfortran) echo gcc-fortran ;;
    brew:gfortran) echo gcc ;;
    apt-get:flang) echo flang-19 ;;
    *:nauty-geng) echo nauty ;;
    apt-get:headers | apk:headers) echo python3-dev ;;
    *:headers) echo python3-devel ;;
    apt-get:venv) echo python3-venv ;;
    *:venv) echo python3-pip ;;
    *) echo "$1" ;;
    esac
}

manager=
for candidate in apt-get dnf yum zypper pacman apk brew; do
    if has $candidate; then manager=$candidate && break; fi
done

missing= packages=
for need in "$@"; do
    has "$need" && continue
    missing="$missing $need"
    packages="$packages $(package "$need")"
done
[ -n "$missing" ] || exit 0

sudo=
[ "$(id -u)" = 0 ] || [ "$manager" = brew ] || sudo="sudo "
case $manager in
apt-get) command="${sudo}apt-get update -qq && ${sudo}apt-get install -y -qq$packages" ;;
dnf | yum | zypper) command="$sudo$manager install -y$packages" ;;
pacman) command="${sudo}pacman -S --needed --noconfirm$packages" ;;
apk) command="${sudo}apk add$packages" ;;
brew) command="brew install$packages" ;;
*)
    echo "Missing:$missing, and no package manager was found. With conda, run:" >&2
    echo "    conda install -c conda-forge c-compiler fortran-compiler" >&2
    exit 1
    ;;
esac

echo "Missing:$missing. Installing with: $command"
if ! DEBIAN_FRONTEND=noninteractive sh -c "$command"; then
    printf 'That failed. Have this run, then try again:\n    %s\n' "$command" >&2
    exit 1
fi
