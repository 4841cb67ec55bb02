# shellcheck shell=bash
# What the set-up commands share: the Debian packages, installing them, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# shellcheck disable=SC2034
{
    build_packages=(gcc libc6-dev meson ninja-build pkgconf python3 libexpat1-dev libxml2-dev
        libplist-dev libmd-dev libutf8proc-dev libidn2-dev libxxhash-dev libgit2-dev)
    test_packages=(libcriterion-dev python3-pytest python3-html5lib python3-lxml python3-vobject
        python3-icalendar python3-pytest-xdist vim zsh git jq)
    deb_packages=(dpkg-dev)
    install_test_packages=(g++ git groff-base xz-utils)
    lint_packages=(clang-format clang-tidy black flake8 mypy shellcheck shfmt)
    bench_packages=(xsltproc expat xmlstarlet time)
}

# Debian's own, which sees the python3-* packages whatever else is on PATH.
python=/usr/bin/python3
export python

install_missing() {
    local package missing=() as_root=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so nothing is installed. Needed: $*" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq </dev/null >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" </dev/null >&2
}

# Shows a command's output only if it fails, so that standard output stays the program's.
quietly() {
    local log
    log=$("$@" </dev/null 2>&1) || {
        echo "$log" >&2
        return 1
    }
}

# build FOLDER [MESON OPTION]...
build() {
    local folder=$root/$1
    shift
    if [[ ! -f $folder/build.ninja ]]; then
        echo "Building $folder" >&2
        quietly meson setup "$folder" "$root" "$@"
    elif (($#)); then
        quietly meson configure "$folder" "$@"
    fi
    quietly ninja -C "$folder"
}
