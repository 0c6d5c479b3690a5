//! Making as few literals true as the clauses allow, by unsatisfiable cores (the OLL algorithm).
//!
//! A core is a set of literals of which one must be true. Each raises the lower bound by one, and
//! its literals give way to a counter that says whether a second one is true.

use batsat::Lit;

use super::solver::{Answer, Solver};

/// Returns a lower bound on the number of true `literals`, which is the minimum unless time ran
/// out. `found` sees each solution on the way and says how many the best one so far has.
pub(super) fn minimize(
    solver: &mut Solver,
    literals: &[Lit],
    mut found: impl FnMut(&mut Solver) -> usize,
) -> usize {
    // Each term is a counter whose first output should be false.
    let mut terms: Vec<Vec<Lit>> = literals.iter().map(|&literal| vec![literal]).collect();
    // Holding new terms back until the others can be met keeps the cores disjoint, and so small.
    let mut held_back = Vec::new();
    let (mut bound, mut best) = (0, usize::MAX);
    while bound < best {
        let firsts: Vec<_> = terms.iter().map(|term| term[0]).collect();
        match solver.without(&firsts) {
            Answer::Possible => {
                best = found(solver);
                terms.append(&mut held_back);
            }
            Answer::Core(core) => {
                assert!(!core.is_empty(), "the clauses have a solution");
                bound += 1;
                let core = shrink(solver, core);
                let met = terms.extract_if(.., |term| core.contains(&term[0]));
                let counters = met.chain([solver.counter(&core, core.len())]);
                let rests = counters.map(|counter| counter[1..].to_vec());
                held_back.extend(rests.filter(|rest| !rest.is_empty()));
            }
            Answer::GaveUp => break,
        }
    }
    bound
}

/// Leaves out the literals that `core` is a core without.
fn shrink(solver: &mut Solver, mut core: Vec<Lit>) -> Vec<Lit> {
    for literal in core.clone() {
        let rest: Vec<_> = core.iter().copied().filter(|&l| l != literal).collect();
        if (1..core.len()).contains(&rest.len())
            && let Answer::Core(smaller) = solver.briefly_without(&rest)
        {
            core = smaller;
        }
    }
    core
}
