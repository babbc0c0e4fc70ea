//! The [`grammar!`] macro.

use std::path::{Path, PathBuf};

use grammarc_back::{Compiled, Compiler, compile};
use grammarc_front::report::grave;
use proc_macro::TokenStream;
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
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
/// `, ast = ["command"]` adds the module `ast`, with Rust types for these types of the grammar, and
/// `, open = ["ROOM"]` says what may stay underspecified in them. See `grammarc::Compiler::ast`.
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
    let invocation = syn::parse_macro_input!(input as Invocation);
    let result = invocation.compiler().compile();
    let report = result.as_ref().map_or_else(|report| report, Compiled::report);
    // Including a file is the one stable way to tell the build that it was read.
    let files = report.files().filter_map(Path::to_str);
    let items = match &result {
        Ok(compiled) => compile::tokens(compiled),
        Err(report) => {
            let message = format!("the grammar does not compile\n\n{}", grave(report));
            syn::Error::new(invocation.literal.span(), message.trim_end()).into_compile_error()
        }
    };
    quote!(#(const _: &[u8] = ::core::include_bytes!(#files);)* #items).into()
}

/// A path, or a language and a text; and the options.
struct Invocation {
    language: Option<Ident>,
    literal: LitStr,
    profile: Option<LitStr>,
    model: Option<LitStr>,
    ast: Option<Vec<String>>,
    open: Option<Vec<String>>,
    denies_warnings: bool,
}

impl Parse for Invocation {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let language: Option<Ident> = input.parse()?;
        if let Some(name) = &language {
            if !["tdl", "fcfg", "cfg"].iter().any(|known| name == known) {
                let message = "expected a path, `tdl`, `fcfg` or `cfg`";
                return Err(syn::Error::new(name.span(), message));
            }
            input.parse::<Token![=]>()?;
        }
        let mut invocation = Self {
            language,
            literal: input.parse()?,
            profile: None,
            model: None,
            ast: None,
            open: None,
            denies_warnings: false,
        };
        input.parse::<Option<Token![,]>>()?;
        while let Some(name) = input.parse::<Option<Ident>>()? {
            invocation.parse_option(&name, input)?;
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(invocation)
    }
}

/// `= "path"`.
fn path(input: ParseStream<'_>) -> syn::Result<LitStr> {
    input.parse::<Token![=]>()?;
    input.parse()
}

/// `= ["name", …]`.
fn names(input: ParseStream<'_>) -> syn::Result<Vec<String>> {
    input.parse::<Token![=]>()?;
    let inside;
    syn::bracketed!(inside in input);
    let names = Punctuated::<LitStr, Token![,]>::parse_terminated(&inside)?;
    Ok(names.iter().map(LitStr::value).collect())
}

fn absolute(path: PathBuf) -> PathBuf {
    std::path::absolute(&path).unwrap_or(path)
}

/// A path from the folder of the crate that is being compiled.
fn in_crate(path: &str) -> PathBuf {
    absolute(PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(path))
}

impl Invocation {
    fn parse_option(&mut self, name: &Ident, input: ParseStream<'_>) -> syn::Result<()> {
        let is_repeated = match &*name.to_string() {
            "profile" => self.profile.replace(path(input)?).is_some(),
            "model" => self.model.replace(path(input)?).is_some(),
            "ast" => self.ast.replace(names(input)?).is_some(),
            "open" => self.open.replace(names(input)?).is_some(),
            "deny_warnings" => {
                self.denies_warnings = true;
                false
            }
            _ => {
                let message = "expected `profile`, `model`, `ast`, `open` or `deny_warnings`";
                return Err(syn::Error::new(name.span(), message));
            }
        };
        if is_repeated {
            return Err(syn::Error::new(name.span(), format!("`{name}` is given twice")));
        }
        Ok(())
    }

    fn compiler(&self) -> Compiler {
        let mut compiler = match &self.language {
            Some(language) => self.inline(language),
            None => Compiler::new(in_crate(&self.literal.value())),
        };
        if let Some(profile) = &self.profile {
            compiler = compiler.profile(in_crate(&profile.value()));
        }
        if let Some(model) = &self.model {
            compiler = compiler.model(in_crate(&model.value()));
        }
        if let Some(types) = &self.ast {
            compiler = compiler.ast(&types.iter().map(String::as_str).collect::<Vec<_>>());
        }
        if let Some(names) = &self.open {
            compiler = compiler.open(&names.iter().map(String::as_str).collect::<Vec<_>>());
        }
        compiler.deny_warnings(self.denies_warnings)
    }

    /// The text takes the name and the line numbers of the Rust file, so that errors lead there.
    fn inline(&self, language: &Ident) -> Compiler {
        let start = self.literal.span().unwrap();
        let name = start.local_file().map_or_else(|| in_crate("inline"), absolute);
        let text = "\n".repeat(start.line().saturating_sub(1)) + &self.literal.value();
        compile::with_extension(Compiler::inline(name, text), &language.to_string())
    }
}
