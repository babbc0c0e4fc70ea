//! Holds each request back until enough is known to answer it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossbeam_channel::Sender;
use lsp_server::{ErrorCode, Message, Request, RequestId, Response};
use serde_json::Value;

use crate::answers::{Cursor, Question, TextQuestion};
use crate::methods::{self, Answer, Answerer, TextAnswerer, field};
use crate::project::Need;
use crate::snapshot::FileContents;
use crate::worker::Lane;
use crate::workspace::Workspace;

struct WaitingRequest {
    request: Request,
    need: Need,
    answerer: Answerer,
}

pub struct Requests {
    /// The thread for whole files does not keep the connection open.
    sender: Arc<Sender<Message>>,
    waiting: Vec<WaitingRequest>,
    /// Going through a lexicon would hold up a hover.
    whole_files: Lane,
}

impl Requests {
    pub fn new(sender: Sender<Message>) -> Self {
        Self { sender: Arc::new(sender), waiting: Vec::new(), whole_files: Lane::start() }
    }

    pub fn take(&mut self, request: Request, workspace: &mut Workspace) {
        let Some((need, answerer)) = methods::named(&request.method) else {
            let why = format!("`{}` is not supported", request.method);
            return self.send(request.id, || Err((ErrorCode::MethodNotFound, why)));
        };
        if need == Need::Index {
            // A renaming by the places of an older text would spoil the file.
            workspace.follow_disk();
        }
        self.waiting.push(WaitingRequest { request, need, answerer });
    }

    pub fn need_index(&self) -> bool {
        self.waiting.iter().any(|waiting| waiting.need == Need::Index)
    }

    pub fn refuse_waiting(&mut self, code: ErrorCode, is_void: impl Fn(&Request) -> bool) {
        let void: Vec<_> = self.waiting.extract_if(.., |it| is_void(&it.request)).collect();
        for WaitingRequest { request, .. } in void {
            self.send(request.id, || Err((code, "the answer is no longer of use".to_owned())));
        }
    }

    pub fn answer_waiting(&mut self, workspace: &mut Workspace) {
        let is_ready = |waiting: &mut WaitingRequest| {
            let grammar = grammar_of(&waiting.request.params, workspace);
            let mut projects = workspace.projects.iter();
            projects.all(|(path, project)| {
                grammar.as_ref().is_some_and(|it| it != path) || project.meets(waiting.need)
            })
        };
        let ready: Vec<_> = self.waiting.extract_if(.., is_ready).collect();
        ready.into_iter().for_each(|waiting| self.answer(waiting, workspace));
    }

    fn answer(&self, waiting: WaitingRequest, workspace: &mut Workspace) {
        let Request { id, params, .. } = waiting.request;
        let grammar = grammar_of(&params, workspace).unwrap_or_default();
        let document = workspace.document_in(&params).cloned();
        match waiting.answerer {
            Answerer::Workspace(answerer) => self.send(id, || answerer(workspace, &params)),
            Answerer::Item(answerer) => self.send(id, || {
                let item = field(&params, "item")?;
                question(&grammar, workspace).map_or(Ok(Value::Null), |it| answerer(&it, &item))
            }),
            Answerer::Cursor(answerer) => self.send(id, || {
                let position = field(&params, "position")?;
                let Some((mut question, document)) =
                    question(&grammar, workspace).zip(document.as_ref())
                else {
                    return Ok(Value::Null);
                };
                let cursor = Cursor { document, offset: document.offset(position) };
                answerer(&mut question, cursor, &params)
            }),
            Answerer::Text(answerer) => match document.filter(|it| it.has_tdl_extension()) {
                Some(document) => {
                    let snapshot = workspace.projects[&grammar].snapshot.as_ref();
                    let contents = snapshot.map(|snapshot| snapshot.contents(&document.path));
                    let question = TextQuestion {
                        document,
                        contents: contents.unwrap_or(FileContents::Types),
                        is_lkb: snapshot.is_some_and(|snapshot| snapshot.is_lkb),
                    };
                    self.answer_later(id, answerer, question, params);
                }
                None => self.send(id, || Ok(Value::Null)),
            },
        }
    }

    fn answer_later(
        &self,
        id: RequestId,
        answerer: TextAnswerer,
        question: TextQuestion,
        params: Value,
    ) {
        let sender = Arc::downgrade(&self.sender);
        self.whole_files.run(move || {
            let response = respond(id, || match question.document.currency.is_cancelled() {
                true => Err((ErrorCode::ContentModified, "the text has changed".to_owned())),
                false => answerer(&question, &params),
            });
            sender.upgrade().inspect(|sender| _ = sender.send(response));
        });
    }

    fn send(&self, id: RequestId, answer: impl FnOnce() -> Answer) {
        _ = self.sender.send(respond(id, answer));
    }
}

fn respond(id: RequestId, answer: impl FnOnce() -> Answer) -> Message {
    let bug = |_| Err((ErrorCode::InternalError, "this has met a bug in grammarc".to_owned()));
    match catch_unwind(AssertUnwindSafe(answer)).unwrap_or_else(bug) {
        Ok(value) => Response { id, response_result: Ok(value) }.into(),
        Err((code, why)) => Response::new_err(id, code as i32, why).into(),
    }
}

/// The grammar that a request is about, unless it is about them all.
fn grammar_of(params: &Value, workspace: &Workspace) -> Option<PathBuf> {
    match params["item"]["data"].as_str() {
        Some(grammar) => Some(grammar.into()),
        None => Some(workspace.document_in(params)?.grammar.clone()),
    }
}

fn question<'a>(grammar: &'a Path, workspace: &'a mut Workspace) -> Option<Question<'a>> {
    let snapshot = workspace.projects.get_mut(grammar)?.snapshot.as_deref_mut()?;
    Some(Question { grammar, snapshot, documents: &workspace.documents })
}
