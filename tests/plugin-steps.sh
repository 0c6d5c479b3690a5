# shellcheck shell=bash
# What the tests of an installed copy share: building plug-ins with it, away from the checkout.
# shellcheck disable=SC2154 # root belongs to the test.

# Call this after the last use of ./run. Without optimisation and with one folder for the crates from
# the registry, a plug-in builds in seconds.
leave_checkout() {
    unset RUSTMANET_PROGRAMS RUSTMANET_SOURCES
    export CARGO_TARGET_DIR=$root/build/plugin-tests CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_NET_OFFLINE=true
}

# delivers COMMAND FOLDER...: each plug-in, whose protocol is named like it, carries packets over 3 hops.
delivers() {
    local command=$1 IFS=,
    shift
    printf '0 %s 0\n' 0 100 200 300 >chain.txt
    "$command" compare "${@/#/--plugin=}" --protocols "$*" --mobility chain.txt --set 'traffic.pairs=[[0,3]]' \
        --set traffic.packet_rate=10 --runs 1 --duration 22 --warmup 20 --json >records
    [[ $(grep -c '"control_bytes":[1-9].*"delivered":20,.*"hops":3,.*"warnings":\[\]' records) == "$#" ]]
}
