//! The pages that are being made.
//!
//! Each is a task. If it takes long, the browser gets its progress and its id, and asks again with
//! that. A page is cancelled when its time is up, or when nobody asks for it any more.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::address::Address;
use crate::shelf::lock;
use crate::task::Task;
use crate::view::Reply;
use crate::workbench::Standing;

/// The most that are made at a time.
const MAX_PAGES: usize = 16;
/// A browser that still wants a page asks again at once.
const ABANDONED_AFTER: Duration = Duration::from_secs(3);
const TIDYING_PERIOD: Duration = Duration::from_millis(100);

pub struct PageInWork {
    pub task: Task<Reply>,
    pub address: Address,
    pub standing: Standing,
}

struct Request {
    page: Arc<PageInWork>,
    last_asked: Instant,
}

pub struct Pages {
    /// The time for one page.
    pub time: Duration,
    requests: Mutex<HashMap<u64, Request>>,
}

impl Pages {
    pub fn new(time: Duration) -> Self {
        Self { time, requests: Mutex::default() }
    }

    /// Starts a page, unless too many are being made.
    pub fn add(&self, start: impl FnOnce() -> PageInWork) -> Option<Arc<PageInWork>> {
        let mut requests = lock(&self.requests);
        let page = Arc::new((requests.len() < MAX_PAGES).then(start)?);
        let request = Request { page: page.clone(), last_asked: Instant::now() };
        requests.insert(page.task.progress().id, request);
        Some(page)
    }

    /// The page that a task is making of an address.
    pub fn find(&self, task: u64, address: &Address) -> Option<Arc<PageInWork>> {
        let mut requests = lock(&self.requests);
        let request = requests.get_mut(&task).filter(|it| it.page.address == *address)?;
        request.last_asked = Instant::now();
        Some(request.page.clone())
    }

    pub fn remove(&self, page: &PageInWork) {
        lock(&self.requests).remove(&page.task.progress().id);
    }

    /// Never returns.
    pub fn keep_tidy(&self) {
        loop {
            thread::sleep(TIDYING_PERIOD);
            lock(&self.requests).retain(|_, request| {
                let task = &request.page.task;
                let is_awaited = Arc::strong_count(&request.page) > 1;
                let is_wanted = is_awaited || request.last_asked.elapsed() < ABANDONED_AFTER;
                if !is_wanted || task.progress().started.elapsed() > self.time {
                    task.progress().cancel();
                }
                is_wanted || task.wait(Duration::ZERO).is_none()
            });
        }
    }
}
