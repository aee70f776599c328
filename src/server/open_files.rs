//! Fits the limit on connections to the system's limit on open files.

/// Files that are not connections: the standard streams, the listener and the runtime's own, with a margin.
const OTHER_FILES: u64 = 32;

/// Raises the soft limit as far as is needed and allowed, and returns how many of the `connections` then fit.
pub(super) fn make_room_for(connections: u32) -> u32 {
    let needed = u64::from(connections) + OTHER_FILES;
    // If raising the limit is forbidden, a request for 0 returns the current limit.
    let limit = rlimit::increase_nofile_limit(needed).or_else(|_| rlimit::increase_nofile_limit(0)).unwrap_or(needed);
    if limit >= needed {
        return connections;
    }
    let fitting = limit.saturating_sub(OTHER_FILES).max(1) as u32;
    tracing::warn!(
        "--max-connections is lowered from {connections} to {fitting}, since the limit on open files is {limit}. \
         Raise that limit to {needed}, with `ulimit -n` or LimitNOFILE."
    );
    fitting
}
