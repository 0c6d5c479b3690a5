# shellcheck shell=bash
# Tells the user where a first build stands. Later builds are quick, and say nothing.

# About what each step takes on two cores, and what it is.
declare -rA STEP_SECONDS=([protocols]=70 [module]=55 [command]=55)
declare -rA STEP_WORDS=([protocols]='the protocols' [module]='the ns-3 module' [command]='the rustmanet command')
steps=() steps_done=0 seconds_expected=0

# plan_step STEP FILE: the step is to come, if the file that it makes is missing.
plan_step() { [[ -e $2 || " ${steps[*]} " == *" $1 "* ]] || steps+=("$1"); }

# begin_step STEP: the time left follows the pace of the steps so far.
begin_step() {
    [[ ${steps[steps_done]:-} == "$1" ]] || return 0
    local step left=0
    for step in "${steps[@]:steps_done}"; do
        left=$((left + STEP_SECONDS[$step]))
    done
    first_step_at=${first_step_at:-$SECONDS}
    ((seconds_expected == 0)) || left=$((left * (SECONDS - first_step_at) / seconds_expected))
    steps_done=$((steps_done + 1)) seconds_expected=$((seconds_expected + STEP_SECONDS[$1]))
    say "first build, step $steps_done of ${#steps[@]}: ${STEP_WORDS[$1]}; about $(((left + 59) / 60)) min left"
}
