//! The [`grammar!`] macro.

use std::path::{Path, PathBuf};

use grammarc_back::{Compiled, Compiler, compile};
use grammarc_front::report::grave;
use proc_macro::TokenStream;
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{Ident, LitStr, Token};

/// Compiles a grammar, and expands to the items of its module: `grammar()`, `rules`, `features`
/// and `types`. The crate must depend on `grammarc-runtime`.
///
/// `grammar!("grammar/config.tdl")` takes a path from the crate's folder, and is compiled again
/// when any file of the grammar changes. `grammar!(tdl = "…")` takes the grammar itself, as do
/// `fcfg = "…"` and `cfg = "…"`. Either may be followed by `, profile = "path"`, for a file that
/// `grammarc tune` wrote, by `, model = "path"`, for a ranking model, and by `, deny_warnings`. A
/// macro cannot show warnings, so that is the way to learn of them.
///
/// ```
/// mod dogs {
///     grammarc_macros::grammar!(fcfg = "
///         S -> N[NUM=?n] V[NUM=?n]
///         N[NUM=pl] -> 'dogs'
///         V[NUM=pl] -> 'bark'
///     ");
/// }
///
/// assert_eq!(dogs::grammar().parser().parse("dogs bark").count(), 1);
/// ```
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    let source = syn::parse_macro_input!(input as Source);
    let result = source.compiler().deny_warnings(source.denies_warnings).compile();
    let report = result.as_ref().map_or_else(|report| report, Compiled::report);
    // Including a file is the one stable way to tell the build that it was read.
    let files = report.files().filter_map(Path::to_str);
    let items = match &result {
        Ok(compiled) => compile::tokens(compiled),
        Err(report) => {
            let message = format!("the grammar does not compile\n\n{}", grave(report));
            syn::Error::new(source.literal.span(), message.trim_end()).into_compile_error()
        }
    };
    quote!(#(const _: &[u8] = ::core::include_bytes!(#files);)* #items).into()
}

/// A path, or a language and a text.
struct Source {
    language: Option<Ident>,
    literal: LitStr,
    profile: Option<LitStr>,
    model: Option<LitStr>,
    denies_warnings: bool,
}

impl Parse for Source {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let language: Option<Ident> = input.parse()?;
        if let Some(name) = &language {
            if !["tdl", "fcfg", "cfg"].iter().any(|known| name == known) {
                return Err(syn::Error::new(
                    name.span(),
                    "expected a path, `tdl`, `fcfg` or `cfg`",
                ));
            }
            input.parse::<Token![=]>()?;
        }
        let literal = input.parse()?;
        input.parse::<Option<Token![,]>>()?;
        let (mut profile, mut model, mut denies_warnings) = (None, None, false);
        while let Some(name) = input.parse::<Option<Ident>>()? {
            if name == "deny_warnings" {
                denies_warnings = true;
            } else if name == "profile" && profile.is_none() {
                input.parse::<Token![=]>()?;
                profile = Some(input.parse()?);
            } else if name == "model" && model.is_none() {
                input.parse::<Token![=]>()?;
                model = Some(input.parse()?);
            } else {
                let message = "expected `profile`, `model` or `deny_warnings`";
                return Err(syn::Error::new(name.span(), message));
            }
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(Self { language, literal, profile, model, denies_warnings })
    }
}

impl Source {
    fn compiler(&self) -> Compiler {
        let home = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
        let absolute = |path: PathBuf| std::path::absolute(&path).unwrap_or(path);
        let place = |literal: &LitStr| absolute(home.join(literal.value()));
        let tuned = |compiler| {
            let compiler = self.profile.iter().map(place).fold(compiler, Compiler::profile);
            self.model.iter().map(place).fold(compiler, Compiler::model)
        };
        let Some(language) = &self.language else {
            return tuned(Compiler::new(place(&self.literal)));
        };
        // The text takes the name and the line numbers of the Rust file, so that errors lead there.
        let start = self.literal.span().unwrap();
        let name = absolute(start.local_file().unwrap_or_else(|| home.join("inline")));
        let text = "\n".repeat(start.line().saturating_sub(1)) + &self.literal.value();
        tuned(compile::with_extension(Compiler::inline(name, text), &language.to_string()))
    }
}
