//! The program of the target `rfc5444`.
#![cfg_attr(fuzzing, no_main)]

rustmanet_fuzz::program!(rustmanet_fuzz::RFC5444);
