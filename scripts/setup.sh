# shellcheck shell=bash
# Finds or installs what ./run needs. Everything that it installs is announced on standard error.
# shellcheck disable=SC2034,SC2154 # root, ns3_prefix and build_dir belong to ./run.

cache=${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/rustmanet
readonly WHEEL_VERSION=3.44.post0
readonly OLDEST_NS3=36 # Of 3.N. Earlier ones were built with waf, and install in another layout.
system_prefix=/usr wheel_folder=$cache/ns3-$WHEEL_VERSION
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
    local folder=$wheel_folder work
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

# The N of the system's ns-3.N, from the name of its library: libns3.35-core.so or libns3-core.so.37.
installed_ns3() {
    local core
    for core in "$system_prefix"/lib*/{,*/}libns3*-core*.so; do
        if [[ -e $core && $(realpath "$core") =~ (libns3|-core\.so)\.([0-9]+)[^/]*$ ]]; then
            echo "${BASH_REMATCH[2]}"
        fi
    done | sort -n | tail -n 1
}

# The N of the ns-3.N that apt would install, by the package lists at hand.
offered_ns3() {
    LC_ALL=C apt-cache policy "${DEBIAN_NS3[0]}" 2>/dev/null |
        sed -nE 's/^ *Candidate: ([0-9]+:)?3\.([0-9]+).*/\2/p' || true
}

# A development version has no number, and counts as new.
have_system_ns3() {
    local version
    version=$(installed_ns3)
    [[ -f $system_prefix/include/ns3/core-module.h ]] && ((${version:-OLDEST_NS3} >= OLDEST_NS3))
}

can_install_ns3() {
    local version
    can_apt || return 1
    version=$(offered_ns3)
    # A new machine has no package lists. One that has the wheel need not fetch them at every call.
    if [[ -z $version && (! -d $wheel_folder || ${RUSTMANET_NS3:-} == system) ]]; then
        apt_update
        version=$(offered_ns3)
    fi
    ((${version:-0} >= OLDEST_NS3))
}

# Sets ns3_prefix and build_dir from RUSTMANET_NS3: system, wheel, or the prefix of an ns-3.
choose_ns3() {
    local choice=${RUSTMANET_NS3:-}
    if [[ -z $choice ]]; then
        if have_system_ns3 || can_install_ns3; then
            choice=system
        else
            choice=wheel
            [[ -d $wheel_folder ]] || say "the system has no ns-3.$OLDEST_NS3 or later to use, so the wheel serves"
        fi
    fi
    case $choice in
    system)
        if ! have_system_ns3; then
            can_apt || die "installing the system's ns-3 needs root: apt-get install ${DEBIAN_NS3[*]}"
            can_install_ns3 || die "apt has no ns-3.$OLDEST_NS3 or later: set RUSTMANET_NS3 to wheel"
            apt_install "${DEBIAN_NS3[@]}"
        fi
        ns3_prefix=$system_prefix build_dir=$root/build/ns3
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
