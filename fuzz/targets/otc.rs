//! The program of the target `otc`.
#![cfg_attr(fuzzing, no_main)]

rustmanet_fuzz::program!(rustmanet_fuzz::OTC);
