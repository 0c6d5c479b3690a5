//! Protocols in another library: a plug-in.
//!
//! Rust has no stable binary interface, and a plug-in may come from another compiler than its host.
//! So the two share one C function, through which requests and answers pass as bytes. The plug-in
//! has its own copy of this crate, which serves them.

mod client;
mod pipe;
mod request;
mod server;
mod stamp;

pub use client::connect;
pub use pipe::{Entry, Pipe};
#[doc(hidden)]
pub use server::serve;
#[doc(hidden)]
pub use stamp::STAMP;
pub use stamp::check_stamp;

/// The name of the function that [`export!`](crate::export!) defines.
pub const ENTRY: &str = "rustmanet_plugin";

/// Makes this crate a plug-in, with the protocols that a `fn(&mut Registry)` adds.
///
/// ```
/// # use rustmanet_protocols::olsr::Olsr as MyProtocol;
/// rustmanet_host::export!(|registry| registry.add::<MyProtocol>());
/// ```
#[macro_export]
macro_rules! export {
    ($register:expr) => {
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        extern "C" fn rustmanet_plugin(pipe: &mut $crate::remote::Pipe<'_>) {
            // A use that the linker cannot see through keeps the stamp in the file.
            ::std::hint::black_box(&$crate::remote::STAMP);
            $crate::remote::serve(pipe, $register);
        }
    };
}
