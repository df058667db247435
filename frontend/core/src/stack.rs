//! Room to recurse in, whatever the size of the caller's stack.
//!
//! Each stage starts with [`with_room`], and so does each level of a recursion that has large frames or no bound. What
//! recurses in between, such as a walk, a comparison or a drop, fits in the room if [`crate::limits`] bounds it.
//! A value that a run builds has no such bound, which is what [`with_further`] is for.

/// Frames are several times as large when they are not optimised.
const ROOM: usize = if cfg!(debug_assertions) { 48 << 20 } else { 16 << 20 };

/// Runs `work` with room for any of the bounded recursions: on a new piece of stack, if this one lacks it.
#[inline]
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(ROOM, 2 * ROOM, work)
}

/// Whether [`with_room`] would stay on the present piece of stack.
#[inline]
pub fn has_room() -> bool {
    stacker::remaining_stack().is_some_and(|left| left >= ROOM)
}

/// Runs `work` on a new piece of stack with this many bytes beyond the usual room. Only the part in use takes memory.
pub fn with_further<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::grow(ROOM + bytes, work)
}
