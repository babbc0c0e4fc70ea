//! From a request to its response.

use std::sync::Arc;
use std::time::Duration;

use maud::html;
use serde_json::json;

use super::assets;
use super::guard::Guard;
use super::http::{Connection, Request, Response, Status};
use super::pages::{PageInWork, Pages};
use super::shell::{self, Shell};
use crate::address::{Address, Fields};
use crate::view::{Reply, View, Visit};
use crate::views::VIEWS;
use crate::widgets;
use crate::workbench::{Standing, Workbench};

/// The time for a page, unless the user has set one for a sentence.
const PAGE_TIME: Duration = Duration::from_secs(120);
/// A page that takes longer shows its progress.
const PATIENCE: Duration = Duration::from_millis(400);
/// The header by which a browser asks again for a page that is being made.
const TASK_HEADER: &str = "Workbench-Task";

pub struct Router {
    workbench: Arc<Workbench>,
    guard: Guard,
    pub pages: Pages,
}

impl Router {
    pub fn new(workbench: Arc<Workbench>, guard: Guard) -> Self {
        let time = workbench.settings.options.limits.time.unwrap_or(PAGE_TIME);
        Self { workbench, guard, pages: Pages::new(time) }
    }

    /// The error is the response to a request that did not get as far as a view.
    pub fn answer(&self, connection: &mut Connection) -> Result<Response, Response> {
        let request = connection.read_head()?;
        self.guard.admit(&request)?;
        let form = match request.is_post {
            true => Fields::decode(connection.read_body(&request)?),
            false => Fields::default(),
        };
        let path = request.address.path();
        let (first, rest) = path.split_once('/').unwrap_or((path, ""));
        let found = match first {
            "" => Some(Response::redirect(&Address::new(VIEWS[0].name))),
            "assets" => assets::find(rest),
            "standing" => Some(self.standing()),
            "cancel" if request.is_post => form.parsed("task").ok().flatten().map(|task| {
                self.workbench.tasks.cancel(task);
                Response::text(Status::Ok, "Cancelled.")
            }),
            _ => VIEWS.iter().find(|it| it.name == first).map(|it| self.visit(it, &request, form)),
        };
        found.ok_or_else(|| Response::text(Status::NotFound, "There is no such page."))
    }

    fn standing(&self) -> Response {
        let standing = self.workbench.standing();
        let text = json!({"compilations": standing.compilations, "state": shell::state(&standing)});
        Response::new(Status::Ok, "application/json", text.to_string())
    }

    fn shell<'a>(&'a self, view: &'a View, standing: &'a Standing, at: &'a Address) -> Shell<'a> {
        Shell { name: &self.workbench.settings.name, standing, view, address: at }
    }

    fn visit(&self, view: &View, request: &Request, form: Fields) -> Response {
        let task = request.header(TASK_HEADER).and_then(|id| id.parse().ok());
        let known = task.and_then(|task| self.pages.find(task, &request.address));
        let page = match known.map_or_else(|| self.start(view, request, form), Ok) {
            Ok(page) => page,
            Err(response) => return response,
        };
        let shell = self.shell(view, &page.standing, &page.address);
        let progress = page.task.progress();
        let is_file = request.address.path().contains('.');
        let result = loop {
            match page.task.wait(PATIENCE) {
                Some(result) => break result,
                None if request.is_post || is_file => {}
                None => return shell.pending(progress.id, widgets::progress(progress)),
            }
        };
        self.pages.remove(&page);
        let fail = |message: &str| shell.failure(Status::UnprocessableContent, message);
        // What was cut short may be incomplete. But what has been done to a file must be told.
        if progress.is_cancelled() && !request.is_post {
            if progress.started.elapsed() < self.pages.time {
                return fail("Cancelled.");
            }
            let seconds = self.pages.time.as_secs_f64();
            return fail(&format!("This took over {seconds} s. `--timeout` sets that limit."));
        }
        match result.as_deref() {
            Ok(Reply::Page { subject, body }) => shell.page(Status::Ok, subject, body.clone()),
            Ok(Reply::Redirect(address)) => Response::redirect(address),
            Ok(Reply::File { media_type, text }) => {
                Response::new(Status::Ok, media_type, text.clone())
            }
            Err(message) => fail(message),
        }
    }

    fn start(
        &self,
        view: &View,
        request: &Request,
        form: Fields,
    ) -> Result<Arc<PageInWork>, Response> {
        let standing = self.workbench.standing();
        let shell = self.shell(view, &standing, &request.address);
        let Some(handler) = (if request.is_post { view.act } else { Some(view.show) }) else {
            return Err(Response::text(Status::MethodNotAllowed, "This view takes no POST."));
        };
        let Some(revision) = standing.revision.clone() else {
            let wait =
                if standing.is_broken { "Mend the grammar, and save it." } else { "Compiling…" };
            return Err(shell.page(Status::ServiceUnavailable, "", html! { p.empty { (wait) } }));
        };
        let workbench = self.workbench.clone();
        let address = request.address.clone();
        let start = || PageInWork {
            address: address.clone(),
            standing: standing.clone(),
            task: self.workbench.tasks.start("Working", move |progress| {
                handler(&Visit { workbench, revision, address, form, progress: progress.clone() })
            }),
        };
        let busy = || shell.failure(Status::ServiceUnavailable, "Too many pages are being made.");
        self.pages.add(start).ok_or_else(busy)
    }
}
