//! Writes the Rust module of a grammar. All but `ast` is written from its loaded image alone.

mod ast;
mod backend;
mod comments;
mod identifiers;
mod layout;
mod names;
mod procedures;

pub use ast::{Ast, AstRequest};
use grammarc_runtime::Grammar;
use grammarc_runtime::generated::VERSION;
pub use layout::format;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

const NEEDS_TEXT: &str = "this grammar has a tokeniser of its own, and needs the `text` feature \
    of grammarc-runtime: add features = [\"text\"] in Cargo.toml";

/// The items of the module, with the image in a file that is named relative to it, or else in a
/// literal. There are no inner attributes, so that `include!` takes them.
pub fn module(grammar: &Grammar, ast: Option<&Ast>, image_file: Option<&str>) -> TokenStream {
    let mut items = parser(grammar, image_file);
    items.extend(names::modules(grammar, ast.map(|ast| ast.rules(grammar))));
    items.extend(ast.map(|ast| ast.module(grammar)));
    items
}

/// The module less its typed names.
pub fn parser(grammar: &Grammar, image_file: Option<&str>) -> TokenStream {
    let backend = backend::items(grammar, image_file.is_some());
    let image = if let Some(file) = image_file {
        quote!(::core::include_bytes!(#file))
    } else {
        let bytes = Literal::byte_string(grammar.image().bytes());
        quote!(#bytes)
    };
    let mismatch = format!(
        "this module was generated for grammarc-runtime {VERSION}, and is being compiled with \
         another: take grammarc and grammarc-runtime from one release, and generate it again"
    );
    let stages = grammar.stages();
    let needs_text = stages.contains(&"TEXT").then(|| {
        quote!(
            const _: () = ::core::assert!(::grammarc_runtime::generated::HAS_TEXT, #NEEDS_TEXT);
        )
    });
    let stages = stages.iter().map(|stage| format_ident!("{stage}"));
    let load = quote! {
        static IMAGE: &::grammarc_runtime::generated::Aligned<[u8]> =
            &::grammarc_runtime::generated::Aligned(*#image);
        let stages = &[#(::grammarc_runtime::generated::stages::#stages),*];
        ::grammarc_runtime::generated::load(&IMAGE.0, &backend::BACKEND, stages)
            .unwrap_or_else(|error| ::core::panic!("cannot load the grammar: {error}"))
    };
    let procedures = procedures::of(grammar);
    let declarations = procedures::declaration(&procedures);
    let function = if procedures.is_empty() {
        quote! {
            pub fn grammar() -> &'static ::grammarc_runtime::Grammar {
                static GRAMMAR: ::std::sync::OnceLock<::grammarc_runtime::Grammar> =
                    ::std::sync::OnceLock::new();
                GRAMMAR.get_or_init(|| { #load })
            }
        }
    } else {
        procedures::constructor(&procedures, &load)
    };
    quote! {
        const _: () = ::core::assert!(::grammarc_runtime::generated::is_version(#VERSION), #mismatch);
        #needs_text

        #declarations

        /// The grammar. Its tables are part of the program, and are used in place.
        ///
        /// # Panics
        ///
        /// If the tables are damaged.
        #[allow(dead_code)]
        #[must_use]
        #function

        mod backend {
            #backend
        }
    }
}
