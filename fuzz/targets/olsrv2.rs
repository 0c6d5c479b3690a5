//! The program of the target `olsrv2`.
#![cfg_attr(fuzzing, no_main)]

rustmanet_fuzz::program!(rustmanet_fuzz::OLSRV2);
