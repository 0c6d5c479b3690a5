# shellcheck shell=bash
# The steps of ospf-bird-test.sh, which starts this file in an empty folder and in BIRD's network
# namespace. File descriptor 8 is the simulation's. $1 holds the programs, and $2 the examples.
set -euo pipefail
export LC_ALL=C
bin=$1 examples=$2
in_simulation=(nsenter --net=/proc/self/fd/8)

readonly BIRD_ID=192.0.2.1 BORDER_ID=254.0.0.1
readonly HOST=200:ff:fe00 # A radio's address is its prefix, this, and its number from 1.
readonly PATIENCE=120     # In seconds. A step takes about ten, even on a busy machine.

# start_bird PREFIX: the /64 of the LAN behind BIRD.
start_bird() {
    lan=$1
    ip address flush dev lan scope global
    ip address add "${lan}1/64" dev lan nodad
    ip -6 route flush proto bird # What an earlier BIRD left must not pass for a recovery.
    bird -f -c "$examples/rustmanet-ospf-emulation-bird.conf" -s bird.ctl &>>bird.log &
    bird=$!
}

# start_manet VARIANT PREFIX
start_manet() {
    prefix=$2
    rm -f n[0-2]
    "${in_simulation[@]}" "$bin/rustmanet-ospf-emulation" --device=simulated --duration=3600 \
        --variant="$1" --prefix="$prefix" --state=. &>>manet.log &
    manet=$!
}

# crash PID: the router gets no chance to say goodbye.
crash() {
    kill -KILL "$1"
    wait "$1" 2>/dev/null || true
}

ask_bird() { birdc -s bird.ctl show "$@"; }

# same WHAT EXPECTED ACTUAL
same() {
    [[ $2 == "$3" ]] || { printf '%s should be\n%s\nbut are\n%s\n' "$@" && return 1; }
}

# Both print a line for each LSA that is not being flushed: type, ID, router, sequence, checksum.
bird_lsas() {
    ask_bird ospf lsadb | awk '
        /^(Global|Area|Link)/ { is_shared = $0 != "Link lan" }
        is_shared && NF == 6 && $1 ~ /^[0-9a-f]+$/ && $5 < 3600 { print $1, $2, $3, $4, $6 }' | sort
}

# our_lsas FILE [INTERFACE]: of the LSAs with link scope, only those of the interface.
our_lsas() {
    awk -v link="${2:-}" '
        BEGIN {
            type["Link"] = "0008"; type["Router"] = "2001"
            type["Intra-Area-Prefix"] = "2009"; type["AS-External"] = "4005"
        }
        ($7 == "area" || $7 == "interface" && $8 == link) && $4 < 3600 {
            print type[$1], $3, $2, $5, $6
        }' "$1" | sort
}

both_are_full() {
    same "our wired neighbours" "Neighbor $BIRD_ID on interface 2: Full" "$(grep 'on interface 2:' n0)" &&
        same "BIRD's neighbours" "$BORDER_ID Full/PtP" "$(ask_bird ospf neighbors | awk '$5 == "real" { print $1, $3 }')"
}

databases_agree() {
    local lsas
    lsas=$(bird_lsas)
    same "BIRD's LSAs by type" "2 0008 4 2001 4 2009 1 4005" "$(cut -c1-4 <<<"$lsas" | uniq -c | xargs)" &&
        same "the LSAs of n0" "$lsas" "$(our_lsas n0 2)" &&
        same "the LSAs of n2" "$(grep -v ^0008 <<<"$lsas")" "$(our_lsas n2)"
}

# The lists are whole, so a route from before a restart is a fault. BIRD's links cost 10.
routes_are_right() {
    same "BIRD's routes" \
        "$(printf '%s\n' "$prefix$HOST:"{"1/128 10","2/128 11","3/128 12"} "fd00:2::$HOST:4/128 10" \
            "fd00:2::/64 11" "$lan/64 10" | sort)" \
        "$(ask_bird route protocol manet | sed -n 's| .*(150/\([0-9]*\)).*| \1|p' | sort)" &&
        same "the routes of n2" \
            "$(printf '%s\n' "$prefix$HOST:"{"1 2","2 1"} "fd00:2::$HOST:4 2" "fd00:2::/64 3" "$lan/64 13" | sort)" \
            "$(awk '$2 ~ /^fe80:/ && NF == 4 { print $1, $4 }' n2 | sort)"
}

far_node_answers() { ping -c 1 -W 2 -I "${lan}1" "$prefix$HOST:3"; }

fail() {
    echo "FAIL: $*" >&2
    tail -n 100 why bird.log manet.log n0 >&2
    exit 1
}

# expect_agreement WHEN
expect_agreement() {
    local start=$SECONDS
    until { both_are_full && databases_agree && routes_are_right && far_node_answers; } &>why; do
        kill -0 "$bird" 2>/dev/null || fail "BIRD ended $1"
        kill -0 "$manet" 2>/dev/null || fail "the simulation ended $1"
        ((SECONDS - start < PATIENCE)) || fail "no agreement $1"
        sleep 0.5
    done
    ! grep -E '^(malformed|rejected|refused)_[a-z]+ [^0]' n0 >why || fail "n0 dropped BIRD's packets $1"
    echo "agreement $1 in $((SECONDS - start)) s"
}

ip link add real type veth peer name simulated netns /proc/self/fd/8
"${in_simulation[@]}" ip link set simulated addrgenmode none # Linux is to stay silent at this end.
"${in_simulation[@]}" ip link set simulated up
ip link add lan type veth peer name host
for device in real lan host; do ip link set $device up; done

start_bird fd00:3::
start_manet Mpr fd00:1::
expect_agreement "at the start"

# Each comes back with other prefixes, so it has to overtake its old LSAs (RFC 2328 §13.4).
crash "$bird"
start_bird fd00:4::
expect_agreement "after BIRD's restart"

crash "$manet"
start_manet Mdr fd00:5::
expect_agreement "after the simulation's restart"
