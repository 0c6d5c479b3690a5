# shellcheck shell=bash
# Makes a Debian package of what `./run install` installs.
# shellcheck disable=SC2154 # root and build_dir belong to ./run.

# linked_crates PACKAGE: "NAME VERSION LICENCE" for each crate of others that is linked into it.
linked_crates() {
    cargo_here tree --quiet --package "$1" --edges normal,no-proc-macro --prefix none --no-dedupe --format '{p} {l}' |
        sed '/^rustmanet-/d; s/ v/ /' | sort -u
}

# copy_licences NAME VERSION FOLDER: copies the notices of one crate.
copy_licences() {
    local sources=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$1-$2")
    [[ -d ${sources[0]} ]] || die "the sources of $1 $2, which hold its licence, are not in cargo's cache"
    mkdir -p "$3"
    find "${sources[0]}" -maxdepth 1 -type f -iregex '.*/\(\(un\)?licen[cs]e\|copy\(ing\|right\)\|notice\)[^/]*' \
        -exec cp -t "$3" {} +
    if [[ -z $(ls "$3") ]]; then
        # Such a crate has its notices in the comment that opens each source file.
        find "${sources[0]}/src" -name '*.rs' -print0 | sort -z |
            xargs -0 sed --separate --quiet '1{/^\/\*/{:more; /\*\//!{N; b more}; /Copyright/p}}' >"$3/NOTICE"
        [[ -s $3/NOTICE ]] || die "$1 $2 has no licence text to put into the package"
    fi
}

# write_copyright FOLDER: says what is linked in, and gathers the licences.
write_copyright() {
    local library command name version notice
    library=$(linked_crates rustmanet-bridge)
    command=$(linked_crates rustmanet-cli)
    while read -r name version _; do
        copy_licences "$name" "$version" "$1/licences/$name-$version"
    done < <(printf '%s\n' "$library" "$command" | sort -u)
    notice=$(cd "$root" && rustc --print sysroot)/share/doc/rust/COPYRIGHT-library.html
    [[ -f $notice ]] || die "this Rust lacks $notice, which the package must carry: install Rust with rustup"
    install -D "$notice" "$1/licences/rust-std/${notice##*/}"

    cat "$1/LICENSE" - >"$1/copyright" <<END

The libraries and the rustmanet-* programs are linked with ns-3, so they may be
passed on only under the terms of its licence, the GNU General Public License,
version 2: see /usr/share/common-licenses/GPL-2.

Rust's standard library (MIT OR Apache-2.0) and the following crates are linked
in. Their notices are in /usr/share/doc/rustmanet/licences.

In librustmanet.so:
$library

In the rustmanet command:
$command
END
}

# write_control STAGE VERSION ARCHITECTURE
write_control() {
    local libraries ns3_version
    ns3_version=$(dpkg-query --show --showformat '${Version}' libns3-dev)
    # dpkg-shlibdeps knows our own libraries by the DEBIAN folder above them, and wants a debian/control.
    mkdir -p "$1/DEBIAN" "$1/../debian"
    touch "$1/../debian/control"
    (cd "$1/.." && quietly dpkg-shlibdeps "$1"/usr/bin/* "$1"/usr/lib/*.so) ||
        die "dpkg-shlibdeps could not name the packages of the linked libraries"
    libraries=$(sed -n 's/^shlibs:Depends=//p' "$1/../debian/substvars")
    cat >"$1/DEBIAN/control" <<END
Package: rustmanet
Version: $2
Architecture: $3
Maintainer: ${DEBFULLNAME:-The rustmanet contributors}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$1/usr" | cut -f1)
Depends: $libraries, libns3-dev (>= ${ns3_version%-*}), libns3-dev (<< ${ns3_version%-*}+)
Recommends: libgsl-dev, libsqlite3-dev, libxml2-dev
Suggests: cmake, g++, parallel, pkg-config
Section: science
Priority: optional
Description: MANET routing protocols for the ns-3 simulator
 OLSR, the MANET extensions of OSPF and overlay topology control as an ns-3
 module, with its headers, a CMake package and a pkg-config file. The rustmanet
 command compares these protocols with those of ns-3.
END
    (cd "$1" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
}

# make_package FOLDER: prints the path of the package.
make_package() {
    local stage version architecture package
    [[ ${RUSTMANET_NS3:=system} == system ]] ||
        die "a package can depend only on Debian's ns-3, but RUSTMANET_NS3 is $RUSTMANET_NS3"
    have dpkg-deb || die "a Debian package can be made only on Debian or a system derived from it"
    require dpkg-shlibdeps dpkg-dev
    require_writable "$1"
    package_work=$(mktemp -d)
    trap 'rm -rf "$package_work"' EXIT
    stage=$package_work/rustmanet

    install_into "$stage/usr"
    strip --strip-unneeded "$stage"/usr/bin/* "$stage"/usr/lib/*.so
    write_copyright "$stage/usr/share/doc/rustmanet"
    version=$(sed -n 's/^Version: //p' "$stage/usr/lib/pkgconfig/rustmanet.pc")
    architecture=$(dpkg --print-architecture)
    write_control "$stage" "$version" "$architecture"
    chmod -R a-x,u=rwX,go=rX "$stage"
    chmod a+x "$stage"/usr/bin/*
    package=$(realpath "$1")/rustmanet_${version}_$architecture.deb
    quietly dpkg-deb --root-owner-group -Zxz -z2 --build "$stage" "$package" || die "dpkg-deb could not make $package"
    echo "$package"
}
