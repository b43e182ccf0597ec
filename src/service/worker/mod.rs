//! Every call runs in a process of its own, which the server can kill and which has a cap on its memory. So no request
//! can hang or kill a replica, whatever a loop or a parser does with it.

mod answers;
mod child;
mod process;
mod protocol;

pub use answers::json_line;
pub use child::serve_call;
pub use process::{Launcher, Worker, WorkerFailure};
pub use protocol::{CALL_WORKER_COMMAND, Command, Encoding, Method, Reply, SolveLabels};
