//! The child's side of a HiGHS worker.

use std::{io, thread};

use rustix::process::{Resource, Rlimit, Signal, getpid, kill_process, setrlimit};

use super::{
    Event, Program,
    frames::{read_frame, write_frame},
    highs,
};

/// Limits this process to `bytes` of one kind of memory, and keeps it from leaving a core file when it exceeds the
/// limit.
pub fn limit_memory(kind: Resource, bytes: u64) {
    let ceiling = rustix::process::getrlimit(kind).maximum;
    // Not every system enforces these limits, and one that refuses them should still solve.
    let _ = setrlimit(kind, Rlimit { current: Some(bytes.min(ceiling.unwrap_or(bytes))), maximum: ceiling });
    let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
}

/// Solves the program on standard input within `memory` bytes of address space, with events on standard output.
pub fn serve_parent(memory: u64) -> io::Result<()> {
    limit_memory(Resource::As, memory);
    // This replaces the limit on data that is inherited from the worker process of a call.
    limit_memory(Resource::Data, memory);
    let program: Program = read_frame(&mut io::stdin())?;
    // The parent holds the pipe open, so its end of file is the parent's death, however it died.
    thread::Builder::new().spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        let _ = kill_process(getpid(), Signal::KILL);
    })?;
    let mut output = io::stdout();
    let finish =
        highs::solve(&program, None, &mut |event| event.is_none_or(|event| write_frame(&mut output, &event).is_ok()));
    write_frame(&mut output, &Event::Finished(finish))
}
