//! What the machine, or its cgroup, gives this process.

use std::{fs, num::NonZeroUsize, path::Path, thread};

use rustix::process::WaitOptions;

/// The server and its calls keep the memory divided by this number. HiGHS gets the rest.
const SERVER_SHARE: u64 = 2;
/// The least address space for a HiGHS worker, in bytes. With less, it might not even start.
const LEAST_WORKER_MEMORY: u64 = 256 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Machine {
    pub cores: usize,
    /// The memory in bytes, if the system reports it.
    pub memory: Option<u64>,
}

impl Machine {
    pub fn detect() -> Self {
        // The standard library reads the cgroup's CPU quota itself.
        Self {
            cores: thread::available_parallelism().map_or(1, NonZeroUsize::get),
            memory: memory_limit(Path::new("/")),
        }
    }

    /// The number of solves that can run at once, if each takes `threads` threads and `bytes` of memory. It is at least
    /// one.
    pub fn solves(self, threads: usize, bytes: u64) -> usize {
        let by_memory = self.memory.map_or(usize::MAX, |memory| (memory / bytes.max(1)) as usize);
        (self.cores / threads).min(by_memory).max(1)
    }

    /// The bytes that one HiGHS worker may take, if `workers` of them run at once. A cgroup kills all its processes
    /// when they pass its limit together, so at their caps the workers leave the server its own share.
    pub fn worker_memory(self, workers: usize) -> u64 {
        self.memory
            .map_or(u64::MAX, |memory| ((memory - memory / SERVER_SHARE) / workers as u64).max(LEAST_WORKER_MEMORY))
    }

    /// The bytes that one call may take: an equal share with the other `solves` and the server, and at least the
    /// `planned` bytes. One call at its cap always leaves the server a quarter of the memory.
    pub fn call_memory(self, solves: usize, planned: u64) -> u64 {
        self.memory.map_or(u64::MAX, |memory| (memory / (solves as u64 + 1)).max(planned).min(memory - memory / 4))
    }
}

/// Reaps orphaned processes that have exited. As a container's first process, the server inherits the HiGHS workers of
/// a call that it kills. Call this only while no call has a worker.
pub fn reap_orphans() {
    if rustix::process::getpid().is_init() {
        while let Ok(Some(_)) = rustix::process::wait(WaitOptions::NOHANG) {}
    }
}

/// Returns freed memory to the system. glibc would keep what the busiest moment needed.
#[allow(unsafe_code, reason = "the C library's allocator has no safe interface")]
pub fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes no pointer, and locks each arena itself.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// The least of the physical memory and the limits of this process's cgroup and its ancestors.
fn memory_limit(root: &Path) -> Option<u64> {
    let read = |path: &Path| fs::read_to_string(root.join(path)).unwrap_or_default();
    let meminfo = read(Path::new("proc/meminfo"));
    let kibibytes = meminfo
        .lines()
        .find_map(|line| line.strip_prefix("MemTotal:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    let mut limits = Vec::from_iter(kibibytes.map(|kibibytes| kibibytes << 10));
    for line in read(Path::new("proc/self/cgroup")).lines() {
        let (mount, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        limits.extend(
            groups.filter_map(|group| read(&Path::new(mount).join(group).join(file)).trim().parse::<u64>().ok()),
        );
    }
    limits.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_ancestor_sets_the_memory() {
        let root = tempfile::tempdir().unwrap();
        let files = [
            ("proc/meminfo", "MemTotal:   8000000 kB\n"),
            ("proc/self/cgroup", "0::/pod/container\n"),
            ("sys/fs/cgroup/pod/memory.max", "3000000000\n"),
            ("sys/fs/cgroup/pod/container/memory.max", "max\n"),
        ];
        for (path, text) in files.map(|(path, text)| (root.path().join(path), text)) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        assert_eq!(memory_limit(root.path()), Some(3_000_000_000));
    }

    #[test]
    fn workers_at_their_caps_leave_the_server_half_the_memory() {
        assert_eq!(Machine { cores: 4, memory: Some(8 << 30) }.worker_memory(4), 1 << 30);
    }

    #[test]
    fn a_call_gets_its_share_or_its_plan_but_never_the_whole_machine() {
        let machine = Machine { cores: 4, memory: Some(12 << 30) };
        let caps = [(2, 1), (11, 2), (1, 16)].map(|(solves, planned)| machine.call_memory(solves, planned << 30) >> 30);
        assert_eq!(caps, [4, 2, 9]);
    }

    #[test]
    fn the_scarcer_of_cores_and_memory_sets_the_solves() {
        let machine = Machine { cores: 8, memory: Some(3 << 30) };
        assert_eq!([machine.solves(1, 1 << 30), machine.solves(4, 1 << 30), machine.solves(16, 1 << 40)], [3, 2, 1]);
    }
}
