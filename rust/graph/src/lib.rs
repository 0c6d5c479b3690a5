//! Pure graph algorithms, shared by the protocols and the `rustmanet graph` command.
