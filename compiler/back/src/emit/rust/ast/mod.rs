//! The module `ast`, in which the grammar's types are Rust's, and the enum of rules.
//!
//! `outline` decides what each type becomes, and `items` and `readers` write that down.

mod docstrings;
mod items;
mod outline;
mod readers;
mod request;
mod rules;
mod shapes;

use grammarc_front::diagnostics::Diagnostic;
use grammarc_front::grammar::CheckedGrammar;
use grammarc_runtime::Grammar;
use proc_macro2::TokenStream;
use quote::quote;
pub use request::AstRequest;

use self::docstrings::Docstrings;
use self::items::AstNames;
use self::outline::AstOutline;

/// All that is needed, beside the image, to write the Rust types that a program has asked for.
#[derive(Debug)]
pub struct Ast {
    outline: AstOutline,
    docstrings: Docstrings,
}

impl Ast {
    /// Fails if the request names what the grammar lacks, or what cannot be a Rust type.
    pub fn new(
        grammar: &Grammar,
        source: &CheckedGrammar,
        request: &AstRequest,
    ) -> Result<Self, Diagnostic> {
        let outline = AstOutline::new(grammar, request, &source.deleted)?;
        Ok(Self { outline, docstrings: Docstrings::new(&source.catalogue) })
    }

    /// The module `ast`, unless no type was named.
    pub(super) fn module(&self, grammar: &Grammar) -> TokenStream {
        if self.outline.items.is_empty() {
            return TokenStream::new();
        }
        let names = AstNames::new(grammar, &self.outline);
        let items = items::declare(&self.outline, &names, &self.docstrings);
        let readers = readers::implement(&self.outline, &names);
        quote! {
            /// The grammar's types as Rust's. Read a value with `try_from`.
            #[allow(unused, nonstandard_style, clippy::all, clippy::pedantic)]
            pub mod ast {
                #items

                // Here no type of the grammar's can hide one of the prelude's.
                mod readers {
                    #readers
                }
            }
        }
    }

    /// The items that the module `rules` gains.
    pub(super) fn rules(&self, grammar: &Grammar) -> TokenStream {
        rules::enumeration(grammar, &self.docstrings)
    }
}
