//! The algorithms against brute force and against the papers' lemmas, on seeded random graphs.

mod cooperative;
mod mdr;
mod mpr;
mod networks;
#[cfg(feature = "optimum")]
mod optimum;
mod otc;
mod path_mpr;
mod paths;
mod slot;
