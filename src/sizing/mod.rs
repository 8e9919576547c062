//! The buffers that a network needs, and how far its payloads can grow (docs/using/sizing.md).
//!
//! ```
//! use tailbound::analysis::{Options, analyze};
//! use tailbound::progress::Silent;
//! use tailbound::sizing::{Buffers, Headroom};
//!
//! let network = tailbound::input::read_network("networks/starter.toml")?;
//! let analysis = analyze(&network, &Options::default())?;
//! let port = &Buffers::new(&network, &analysis, &[1e-9]).ports[0];
//! assert!(port.need.bytes[0] <= port.need.worst_bytes);
//! assert!(Headroom::find(&network, &analysis, &Silent)?.growth > Some(0.0));
//! # Ok::<(), tailbound::Error>(())
//! ```

mod buffers;
mod headroom;

pub use buffers::{Buffers, Need, PortBuffer, SwitchBuffer};
pub use headroom::{Failure, Headroom};
