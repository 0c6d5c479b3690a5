//! Every call that can change a protocol, as one type.

use rustmanet_protocols::{
    DataPacket, Forwarding, Input, Observation, Output, Protocol, Refusal, Time,
};
use serde::{Deserialize, Serialize};

/// Any kind of input.
#[derive(Debug)]
#[non_exhaustive]
pub enum Stimulus<'a, P: Protocol> {
    /// For [`Protocol::handle`].
    Input(Input<'a, P>),
    /// For [`Protocol::observe`].
    Observation(Observation),
    /// For [`Protocol::forward`].
    Data(DataPacket),
}

/// A protocol's answer to a data packet.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Decision {
    /// What is to become of the packet.
    pub forwarding: Forwarding,
    /// The protocol's own header, as the packet is to have it.
    pub header: Vec<u8>,
}

impl<P: Protocol> Stimulus<'_, P> {
    /// Gives itself to `protocol`, and each output to `take`. Only a data packet has an answer.
    #[inline]
    pub fn apply(
        self,
        protocol: &mut P,
        now: Time,
        mut take: impl FnMut(Output<P::Event>),
    ) -> Result<Option<Decision>, Refusal> {
        let mut decision = None;
        match self {
            Self::Input(input) => protocol.handle(now, input)?,
            Self::Observation(seen) => protocol.observe(now, &seen),
            Self::Data(mut packet) => {
                let forwarding = protocol.forward(now, &mut packet);
                let header = packet.header;
                decision = Some(Decision { forwarding, header });
            }
        }
        while let Some(output) = protocol.poll_output() {
            take(output);
        }
        Ok(decision)
    }
}
