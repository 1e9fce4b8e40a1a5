# shellcheck shell=bash
# Packages and whole systems from the Debian mirror that this machine's apt names. A tool sources
# this after common.sh.

DEBIAN_KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

# The address of the first mirror whose index has fields such as "Codename: bookworm", or nothing.
mirror_with() {
    # shellcheck disable=SC2016 # apt expands this, not the shell.
    apt-get indextargets --format '$(REPO_URI)' "$@" | sed -n 1p
}

debian_mirror() {
    has apt-get || fail "this needs a Debian machine"
    mirror_with "Label: Debian" | grep . || fail "apt names no Debian mirror; run apt-get update"
}

# debian_source MIRROR SUITE prints an entry for a .sources file.
debian_source() {
    printf '%s\n' "Types: deb" "URIs: $1" "Suites: $2" "Components: main" "Signed-By: $DEBIAN_KEYRING"
}

# make_private_apt FOLDER SUITE sets up an apt that knows one suite and no installed package. It
# needs no root, and leaves the machine's own alone. FOLDER is an absolute path.
make_private_apt() {
    local mirror
    mirror=$(debian_mirror)
    mkdir -p "$1"/{lists,archives}/partial "$1/sources"
    debian_source "$mirror" "$2" >"$1/sources/debian.sources"
    touch "$1/status"
    private_apt "$1" update
}

# private_apt FOLDER ARGUMENT... runs apt-get there. What it installs lands in FOLDER/archives.
private_apt() {
    apt-get -qq -o "Dir::State=$1" -o "Dir::State::status=$1/status" -o "Dir::Cache=$1" \
        -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$1/sources" \
        -o Debug::NoLocking=1 "${@:2}"
}

# make_root FOLDER SUITE puts the smallest Debian system in place of the folder.
make_root() {
    local mirror
    ((EUID == 0)) || fail "making a Debian system needs root"
    has debootstrap || fail "install debootstrap"
    mirror=$(debian_mirror)
    say "installing Debian $2 into $1"
    rm -rf --one-file-system "$1"
    mkdir -p "$1"
    debootstrap --variant=minbase "$2" "$1" "$mirror" >/dev/null
    # Its apt reaches the mirror as this machine's does.
    apt-config dump Acquire::{http,Check-Date,Check-Valid-Until} >"$1/etc/apt/apt.conf.d/50mirror"
    # The system is thrown away, so it starts no service and need not wait for the disk.
    printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$1/usr/sbin/policy-rc.d"
    echo force-unsafe-io >"$1/etc/dpkg/dpkg.cfg.d/unsafe-io"
}

# in_root FOLDER COMMAND... runs a command in that system, with none of this machine's environment.
# It sees the current folder, read-only, under the same path. Its mounts and processes end with it.
in_root() {
    # shellcheck disable=SC2016 # The inner shell expands these.
    unshare --mount --pid --fork --kill-child bash -ec '
        mount -t proc proc "$0/proc"
        mount --rbind /dev "$0/dev"
        mount -t tmpfs tmpfs "$0/tmp"
        mkdir -p "$0$PWD"
        mount --bind --read-only . "$0$PWD"
        exec chroot "$0" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 \
            DEBIAN_FRONTEND=noninteractive "$@"' "$@"
}
