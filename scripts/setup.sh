# shellcheck shell=bash
# Finds or installs what ./run needs. Everything that it installs is announced on standard error.
# shellcheck disable=SC2034,SC2154 # root, ns3_prefix and build_dir belong to ./run.

cache=${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/rustmanet
readonly WHEEL_VERSION=3.44.post0
readonly DEBIAN_NS3=(libns3-dev ns3 libgsl-dev libsqlite3-dev libxml2-dev)
PATH=$PATH:${CARGO_HOME:-${HOME:-/root}/.cargo}/bin:$cache/tools/bin

say() { printf 'run: %s\n' "$*" >&2; }
die() { say "$@" && exit 2; }
have() { command -v "$1" >/dev/null; }
can_apt() { [[ $EUID == 0 ]] && have apt-get; }

# quietly COMMAND...: shows the output only if the command fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) || { printf '%s\n' "$output" >&2 && return 1; }
}

apt_update() {
    if [[ -z ${apt_updated:-} ]]; then
        quietly apt-get update || say "apt-get update failed: trying the package lists at hand"
        apt_updated=1
    fi
}

apt_install() {
    say "installing with apt: $*"
    apt_update
    DEBIAN_FRONTEND=noninteractive quietly apt-get install --yes --no-install-recommends "$@" ||
        die "apt could not install $*"
}

pip() {
    if ! python3 -m pip --version &>/dev/null; then
        can_apt || die "pip is missing, and installing it needs root: apt-get install python3-pip"
        apt_install python3-pip
    fi
    quietly python3 -m pip --disable-pip-version-check "$@"
}

# need COMMAND PACKAGE [PYPI_PACKAGE]: fails if the command is missing and cannot be installed.
need() {
    if have "$1"; then
        return
    elif can_apt; then
        apt_install "$2"
    elif [[ -n ${3:-} ]]; then
        say "installing with pip into $cache/tools: $3"
        pip install --target "$cache/tools/$1-package" "$3" || die "pip could not install $3"
        mkdir -p "$cache/tools/bin"
        # Link the real program: the script that pip makes for it would need a PYTHONPATH.
        ln -sf "$(find "$cache/tools/$1-package" -type f -name "$1" -size +100k -print -quit)" "$cache/tools/bin/$1"
    else
        return 1
    fi
}

# BIRD is only unpacked: installing its package would start a routing daemon, now and at each boot.
need_bird() {
    have bird && return
    can_apt || return 1
    local folder=$cache/tools/bird-package
    say "unpacking into $folder: bird2"
    apt_update
    rm -rf "$folder"
    mkdir -p "$folder" "$cache/tools/bin"
    (
        cd "$folder" && quietly apt-get download bird2 && dpkg-deb --extract bird2_*.deb . &&
            DEBIAN_FRONTEND=noninteractive quietly apt-get satisfy --yes --no-install-recommends \
                "$(dpkg-deb --field bird2_*.deb Depends)"
    ) || die "apt could not get bird2"
    ln -sf "$folder"/usr/sbin/{birdc,bird} "$cache/tools/bin/"
}

require() {
    need "$@" || die "$1 is missing, and installing it needs root: apt-get install $2"
}

require_compilers() {
    have cargo || die "cargo is missing: install Rust with rustup"
    if [[ -n ${CXX:-} ]]; then
        have "${CXX%% *}" || die "the C++ compiler that CXX names, $CXX, is missing"
    else
        require c++ g++
    fi
}

install_wheel() {
    local folder=$cache/ns3-$WHEEL_VERSION work
    ns3_prefix=$folder/ns3
    [[ -d $ns3_prefix ]] && return
    say "installing with pip into $folder: ns3 $WHEEL_VERSION"
    mkdir -p "$cache"
    work=$(mktemp -d "$cache/download.XXXXXX")
    # Only its C++ is used, so the wheel for one Python serves with all.
    if ! pip download --no-deps --only-binary=:all: --python-version 3.11 --dest "$work" "ns3==$WHEEL_VERSION" ||
        ! python3 -m zipfile --extract "$work"/*.whl "$work/files"; then
        rm -rf "$work"
        die "could not get the ns-3 wheel: install ns-3 yourself, and set RUSTMANET_NS3 to its prefix"
    fi
    [[ -d $folder ]] || mv -T "$work/files" "$folder"
    rm -rf "$work"
}

have_system_ns3() { [[ -f /usr/include/ns3/core-module.h ]]; }

# Sets ns3_prefix and build_dir from RUSTMANET_NS3: system, wheel, or the prefix of an ns-3.
choose_ns3() {
    local choice=${RUSTMANET_NS3:-}
    if [[ -z $choice ]]; then
        if have_system_ns3 || can_apt; then choice=system; else choice=wheel; fi
    fi
    case $choice in
    system)
        if ! have_system_ns3; then
            can_apt || die "installing the system's ns-3 needs root: apt-get install ${DEBIAN_NS3[*]}"
            apt_install "${DEBIAN_NS3[@]}"
        fi
        ns3_prefix=/usr build_dir=$root/build/ns3
        ;;
    wheel)
        install_wheel
        build_dir=$root/build/wheel
        ;;
    *)
        [[ -f $choice/include/ns3/core-module.h ]] ||
            die "RUSTMANET_NS3 must be system, wheel, or a folder with include/ns3 in it, but is $choice"
        ns3_prefix=$(realpath "$choice")
        build_dir=$root/build/ns3-$(cksum <<<"$ns3_prefix" | cut -d' ' -f1)
        ;;
    esac
}
