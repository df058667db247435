//! Memory under a cap such as `ulimit -v`: reserving little, and saying so when it runs out.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::panic;
use std::sync::OnceLock;

use libmimalloc_sys::{mi_option_get, mi_option_set, mi_option_t};
use mimalloc::MiMalloc;
use wy_why::{Failure, Report, Status};

use crate::console::{Format, Stream};

/// Checking and translating make many small objects, and spend a third of their time in the system's allocator.
#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// The file descriptor and the report for when no more can be allocated.
static LAST_WORDS: OnceLock<(libc::c_int, String)> = OnceLock::new();

/// mimalloc's `mi_option_arena_reserve`, which its bindings do not name. It is a gigabyte unless it is set.
const ARENA_KILOBYTES: mi_option_t = 23;

/// Rust's runtime allocates before `main`, and the first allocation makes the reservation.
#[used]
#[cfg_attr(target_os = "linux", unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = be_frugal;

/// Address space that is only reserved counts against a cap.
extern "C" fn be_frugal() {
    // SAFETY: the calls only read and set numbers, and no other thread has started.
    unsafe {
        if mi_option_get(ARENA_KILOBYTES) == 1 << 20 {
            mi_option_set(ARENA_KILOBYTES, 128 << 10);
        }
        // glibc would reserve 64 MB for each thread, of which there are three for each prover.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

pub fn report_exhaustion_as(format: Format) {
    let advice = "raise the cap on memory, if `ulimit -v` or `ulimit -d` shows one, or give it less to do at once";
    let report = Report::from(Failure::error("wy-why ran out of memory").with_note(advice));
    let (stream, text) = Stream::Stderr.rendered(&report, format);
    LAST_WORDS.get_or_init(|| (if stream == Stream::Stdout { libc::STDOUT_FILENO } else { libc::STDERR_FILENO }, text));
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        // This is how `stacker` says that it got no memory.
        if info.location().is_some_and(|place| place.file().ends_with("mmap_stack_restore_guard.rs")) {
            wy_why::abandon_all();
            exit_exhausted();
        }
        usual(info);
    }));
}

/// Rust would abort.
fn or_exit(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        exit_exhausted();
    }
    block
}

/// Nothing here may allocate or take a lock.
#[cold]
fn exit_exhausted() {
    if let Some((descriptor, text)) = LAST_WORDS.get() {
        // SAFETY: the pointer and the length are those of a string that lives for ever.
        unsafe {
            libc::write(*descriptor, text.as_ptr().cast(), text.len());
            libc::_exit(Status::Error.exit_code().into());
        }
    }
}

struct Allocator;

// SAFETY: each method passes its arguments on to mimalloc, and gives back what that gave or does not return.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { MiMalloc.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { MiMalloc.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
