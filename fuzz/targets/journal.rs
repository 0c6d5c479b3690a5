//! The program of the target `journal`.
#![cfg_attr(fuzzing, no_main)]

rustmanet_fuzz::program!(rustmanet_fuzz::JOURNAL);
