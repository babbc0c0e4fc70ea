//! The grammar's hot operations, as code.

use grammarc_runtime::Grammar;
use proc_macro2::TokenStream;
use quote::quote;

/// The items of the generated module's private `backend` module, which must define `Generated`.
pub(super) fn items(_grammar: &Grammar) -> TokenStream {
    quote! {
        pub(super) struct Generated;

        impl ::grammarc_runtime::plan::Backend for Generated {}
    }
}
