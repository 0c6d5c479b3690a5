//! What a variant makes of a neighbour: an adjacency, an advertised link, a next hop.

/// Whether an adjacency or an advertised link should exist.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    Never,
    /// It stays if it exists.
    Optional,
    Required,
}

/// Whether a neighbour may be a next hop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Routable {
    No,
    /// If its Router-LSA lists this router (RFC 2328 §16.1 step 2b).
    IfItLinksBack,
    Yes,
}

/// What a neighbour is to this router.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Role {
    pub(crate) adjacency: Need,
    /// In the Router-LSA.
    pub(crate) advertised: Need,
    pub(crate) routable: Routable,
}

impl Role {
    pub(crate) const NONE: Self = Self {
        adjacency: Need::Never,
        advertised: Need::Never,
        routable: Routable::No,
    };
}
