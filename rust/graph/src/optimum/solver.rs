//! A SAT solver that can count, and give up.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};

/// The conflicts spent on a question whose answer only speeds the search up.
const BRIEF_CONFLICTS: u64 = 300;

/// What the solver says to a set of literals that must be false.
pub(super) enum Answer {
    /// They can be. [`Solver::is_true`] tells how.
    Possible,
    /// At least one of these among them must be true.
    Core(Vec<Lit>),
    GaveUp,
}

struct Patience<'a> {
    out_of_time: &'a dyn Fn() -> bool,
    conflicts_left: u64,
}

impl Callbacks for Patience<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || (self.out_of_time)()
    }
}

pub(super) struct Solver<'a>(batsat::Solver<Patience<'a>>);

impl<'a> Solver<'a> {
    pub(super) fn new(out_of_time: &'a dyn Fn() -> bool) -> Self {
        let patience = Patience {
            out_of_time,
            conflicts_left: u64::MAX,
        };
        Self(batsat::Solver::new(SolverOpts::default(), patience))
    }

    pub(super) fn variables(&mut self, count: usize) -> Vec<Lit> {
        let variable = |_| Lit::new(self.0.new_var_default(), true);
        (0..count).map(variable).collect()
    }

    pub(super) fn require_any(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.0.add_clause_reuse(&mut literals.into_iter().collect());
    }

    pub(super) fn require_at_most(&mut self, most: usize, literals: &[Lit]) {
        if let Some(&too_many) = self.counter(literals, most + 1).get(most) {
            self.require_any([!too_many]);
        }
    }

    /// A totalizer: output `i`, below `limit`, is true if more than `i` of `inputs` are.
    pub(super) fn counter(&mut self, inputs: &[Lit], limit: usize) -> Vec<Lit> {
        if inputs.len() <= 1 {
            return inputs.to_vec();
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let (left, right) = (self.counter(left, limit), self.counter(right, limit));
        let outputs = self.variables(inputs.len().min(limit));
        let fewer_than = |side: &[Lit], count: usize| Some(!side[count.checked_sub(1)?]);
        for i in 0..=left.len() {
            for j in (0..=right.len()).filter(|j| (1..=outputs.len()).contains(&(i + j))) {
                let unless = [fewer_than(&left, i), fewer_than(&right, j)];
                self.require_any(unless.into_iter().flatten().chain([outputs[i + j - 1]]));
            }
        }
        outputs
    }

    /// Looks for a solution in which all of `literals` are false.
    pub(super) fn without(&mut self, literals: &[Lit]) -> Answer {
        self.solve(literals, u64::MAX)
    }

    /// Like [`Self::without`], but soon gives up.
    pub(super) fn briefly_without(&mut self, literals: &[Lit]) -> Answer {
        self.solve(literals, BRIEF_CONFLICTS)
    }

    fn solve(&mut self, literals: &[Lit], conflicts: u64) -> Answer {
        self.0.cb_mut().conflicts_left = conflicts;
        if self.is_out_of_time() {
            return Answer::GaveUp;
        }
        let assumptions: Vec<_> = literals.iter().map(|&literal| !literal).collect();
        let verdict = self.0.solve_limited(&assumptions);
        if verdict == lbool::TRUE {
            Answer::Possible
        } else if verdict == lbool::FALSE {
            let in_core = |literal: &Lit| self.0.unsat_core_contains_var(literal.var());
            Answer::Core(literals.iter().copied().filter(in_core).collect())
        } else {
            Answer::GaveUp
        }
    }

    /// The value of `literal` in the solution just found.
    pub(super) fn is_true(&self, literal: Lit) -> bool {
        self.0.value_lit(literal) == lbool::TRUE
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        (self.0.cb().out_of_time)()
    }
}
