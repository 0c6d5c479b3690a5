//! The program of the target `trace`.
#![cfg_attr(fuzzing, no_main)]

rustmanet_fuzz::program!(rustmanet_fuzz::TRACE);
