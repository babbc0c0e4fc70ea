//! What a parser for a small grammar asks of the allocator.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

grammarc_runtime::include_grammar!(mod pets);

struct Counting(AtomicUsize);

// SAFETY: it only passes each call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.0.fetch_add(layout.size(), Ordering::Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATED: Counting = Counting(AtomicUsize::new(0));

#[test]
fn a_parse_takes_under_three_megabytes() {
    let before = ALLOCATED.0.load(Ordering::Relaxed);
    assert_eq!(pets::grammar().parser().parse("Rex sleeps").count(), 1);
    let bytes = ALLOCATED.0.load(Ordering::Relaxed) - before;
    assert!((1..3_000_000).contains(&bytes), "{bytes}");
}
