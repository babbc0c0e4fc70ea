//! The requests that the server takes: what each must wait for, and which function answers it.

use lsp_server::ErrorCode;
use lsp_types::TypeHierarchyItem;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::answers::{
    Cursor, Question, TextQuestion, colours, completion, diagnostics, formatting, hierarchy, hover,
    navigation, outline, rename,
};
use crate::project::Need;
use crate::workspace::Workspace;

pub type Answer = Result<Value, (ErrorCode, String)>;
pub type TextAnswerer = fn(&TextQuestion, &Value) -> Answer;

/// A function that answers, by what it is given. The `Value` is the request's parameters.
#[derive(Clone, Copy)]
pub enum Answerer {
    Text(TextAnswerer),
    Cursor(fn(&mut Question<'_>, Cursor<'_>, &Value) -> Answer),
    Item(fn(&Question<'_>, &TypeHierarchyItem) -> Answer),
    Workspace(fn(&Workspace, &Value) -> Answer),
}

pub fn capabilities() -> Value {
    json!({
        "textDocumentSync": {"openClose": true, "change": 2, "save": true},
        "hoverProvider": true,
        "completionProvider": {"triggerCharacters": [".", "#"]},
        "definitionProvider": true,
        "referencesProvider": true,
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        "renameProvider": {"prepareProvider": true},
        "foldingRangeProvider": true,
        "typeHierarchyProvider": true,
        "semanticTokensProvider": {"legend": colours::legend(), "full": true, "range": true},
        "documentFormattingProvider": true,
    })
}

pub fn named(method: &str) -> Option<(Need, Answerer)> {
    use Answerer::{Cursor, Item, Text, Workspace};
    Some(match method {
        "textDocument/documentSymbol" => (Need::Types, Text(|it, _| value(outline::symbols(it)))),
        "textDocument/foldingRange" => (Need::Types, Text(|it, _| value(outline::folds(it)))),
        "textDocument/semanticTokens/full" => {
            (Need::Types, Text(|it, _| value(colours::of_file(it))))
        }
        "textDocument/semanticTokens/range" => {
            (Need::Types, Text(|it, params| value(colours::of_range(it, field(params, "range")?))))
        }
        "textDocument/formatting" => {
            (Need::Nothing, Text(|it, _| or_refusal(formatting::edits(it))))
        }
        "textDocument/hover" => (Need::Types, Cursor(|it, at, _| value(hover::hover(it, at)))),
        "textDocument/completion" => {
            (Need::Types, Cursor(|it, at, _| value(completion::complete(it, at))))
        }
        "textDocument/codeAction" => (Need::Diagnostics, Workspace(quick_fixes)),
        "textDocument/definition" => {
            (Need::Index, Cursor(|it, at, _| value(navigation::definitions(it, at))))
        }
        "textDocument/references" => (Need::Index, Cursor(references)),
        "textDocument/prepareRename" => {
            (Need::Index, Cursor(|it, at, _| or_refusal(rename::prepare(it, at))))
        }
        "textDocument/rename" => (Need::Index, Cursor(renaming)),
        "textDocument/prepareTypeHierarchy" => {
            (Need::Index, Cursor(|it, at, _| value(hierarchy::prepare(it, at))))
        }
        "typeHierarchy/supertypes" => {
            (Need::Index, Item(|it, item| value(hierarchy::supertypes(it, item))))
        }
        "typeHierarchy/subtypes" => {
            (Need::Index, Item(|it, item| value(hierarchy::subtypes(it, item))))
        }
        "workspace/symbol" => (Need::Index, Workspace(search)),
        _ => return None,
    })
}

fn quick_fixes(workspace: &Workspace, params: &Value) -> Answer {
    let range = field(params, "range")?;
    value(workspace.document_in(params).map(|document| {
        let project = &workspace.projects[&document.grammar];
        diagnostics::fixes(project.diagnostics(), &project.sources, document, range)
    }))
}

fn references(question: &mut Question<'_>, cursor: Cursor<'_>, params: &Value) -> Answer {
    let with_definitions = params["context"]["includeDeclaration"] == true;
    value(navigation::references(question, cursor, with_definitions))
}

fn renaming(question: &mut Question<'_>, cursor: Cursor<'_>, params: &Value) -> Answer {
    or_refusal(rename::rename(question, cursor, &field::<String>(params, "newName")?))
}

fn search(workspace: &Workspace, params: &Value) -> Answer {
    let snapshots = workspace.projects.values().filter_map(|project| project.snapshot.as_deref());
    value(navigation::search(&field::<String>(params, "query")?, snapshots, &workspace.documents))
}

pub fn field<T: DeserializeOwned>(params: &Value, name: &str) -> Result<T, (ErrorCode, String)> {
    T::deserialize(&params[name])
        .map_err(|error| (ErrorCode::InvalidParams, format!("in `{name}`: {error}")))
}

fn value(answer: impl Serialize) -> Answer {
    serde_json::to_value(answer).map_err(|error| (ErrorCode::InternalError, error.to_string()))
}

fn or_refusal(answer: Result<impl Serialize, String>) -> Answer {
    value(answer.map_err(|why| (ErrorCode::RequestFailed, why))?)
}
