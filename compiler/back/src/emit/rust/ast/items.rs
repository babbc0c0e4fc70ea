//! The declarations of the enums and structs.

use std::collections::{BTreeMap, BTreeSet};

use grammarc_core::id::{Feature, Type};
use grammarc_runtime::Grammar;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docstrings::Docstrings;
use super::outline::{AstField, AstItem, AstOutline};
use super::shapes::ValueShape;
use crate::emit::rust::comments::{docstring, quoted};
use crate::emit::rust::identifiers::{camel_case, snake_case};
use crate::emit::rust::names::is_glb;

/// Rust's names for the types and features of an outline.
pub(super) struct AstNames<'g> {
    pub grammar: &'g Grammar,
    pub types: BTreeMap<Type, Ident>,
    pub features: BTreeMap<Feature, Ident>,
}

impl<'g> AstNames<'g> {
    pub fn new(grammar: &'g Grammar, outline: &AstOutline) -> Self {
        let types: BTreeSet<_> =
            outline.items.keys().chain(outline.fields.keys()).copied().collect();
        let type_names: Vec<_> = types.iter().map(|&ty| parts(grammar, ty).join(" and ")).collect();
        let type_names: Vec<_> = type_names.iter().map(String::as_str).collect();
        let features: BTreeSet<_> =
            outline.fields.values().flatten().map(|it| it.feature).collect();
        let feature_names: Vec<_> = features.iter().map(|&it| grammar.feature_name(it)).collect();
        Self {
            grammar,
            types: types.into_iter().zip(camel_case(&type_names)).collect(),
            features: features.into_iter().zip(snake_case(&feature_names)).collect(),
        }
    }

    /// A type's name in the grammar, in backticks.
    pub fn cited(&self, ty: Type) -> String {
        parts(self.grammar, ty).into_iter().map(quoted).collect::<Vec<_>>().join(" & ")
    }

    fn shape(&self, shape: &ValueShape) -> TokenStream {
        match shape {
            ValueShape::String => quote!(::std::string::String),
            ValueShape::Untyped => quote!(::grammarc_runtime::UntypedValue),
            ValueShape::List(element) => {
                let element = self.shape(element);
                quote!(::std::vec::Vec<#element>)
            }
            ValueShape::Item(ty) => {
                let name = &self.types[ty];
                quote!(#name)
            }
        }
    }

    fn field_type(&self, field: &AstField) -> TokenStream {
        let mut ty = self.shape(&field.shape);
        if field.is_boxed {
            ty = quote!(::std::boxed::Box<#ty>);
        }
        if field.blank.is_some() {
            ty = quote!(::core::option::Option<#ty>);
        }
        ty
    }

    fn field_doc(&self, field: &AstField) -> TokenStream {
        let name = quoted(self.grammar.feature_name(field.feature));
        let doc = match field.blank {
            Some(_) => format!(" The value of {name}, if anything was said of it."),
            None => format!(" The value of {name}."),
        };
        quote!(#[doc = #doc])
    }
}

/// A type's name. A glb's changes with the hierarchy, so it goes by its nearest declared supertypes.
fn parts(grammar: &Grammar, ty: Type) -> Vec<&str> {
    if !is_glb(grammar.type_name(ty)) {
        return vec![grammar.type_name(ty)];
    }
    let tables = grammar.types();
    let is_above =
        |upper, lower| upper != lower && tables.subtypes(upper).binary_search(&lower).is_ok();
    let above = tables.all().filter(|&it| is_above(it, ty) && !is_glb(grammar.type_name(it)));
    let above: Vec<_> = above.collect();
    let nearest = above.iter().filter(|&&upper| !above.iter().any(|&lower| is_above(upper, lower)));
    let mut names: Vec<_> = nearest.map(|&it| grammar.type_name(it)).collect();
    names.sort_unstable();
    names
}

/// All the enums and structs.
pub(super) fn declare(
    outline: &AstOutline,
    names: &AstNames<'_>,
    docstrings: &Docstrings,
) -> TokenStream {
    let declarer = Declarer { outline, names, docstrings };
    outline.items.iter().map(|(&ty, item)| declarer.item(ty, item)).collect()
}

struct Declarer<'a> {
    outline: &'a AstOutline,
    names: &'a AstNames<'a>,
    docstrings: &'a Docstrings,
}

impl Declarer<'_> {
    fn item(&self, ty: Type, item: &AstItem) -> TokenStream {
        let name = &self.names.types[&ty];
        let doc = self.type_doc(ty);
        let is_plain = item.variants.iter().all(|variant| self.outline.fields[variant].is_empty());
        let copy = is_plain.then(|| quote!(Copy,));
        let derive = quote!(#[derive(Clone, #copy Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]);
        if item.is_struct {
            let fields = self.fields(ty, &quote!(pub)).unwrap_or_else(|| quote!(;));
            return quote!(#doc #derive pub struct #name #fields);
        }
        let variants = item.variants.iter().map(|&variant| {
            let name = &self.names.types[&variant];
            let doc = self.type_doc(variant);
            let fields = self.fields(variant, &TokenStream::new());
            quote!(#doc #name #fields)
        });
        let accessors = self.accessors(item);
        let methods = (!accessors.is_empty()).then(|| quote!(impl #name { #accessors }));
        quote!(#doc #derive pub enum #name { #(#variants),* } #methods)
    }

    fn type_doc(&self, ty: Type) -> TokenStream {
        let text = self.docstrings.types.get(&ty);
        docstring(text.map(String::as_str), &format!("The type {}.", self.names.cited(ty)))
    }

    /// The fields of a type in their braces, if it has any.
    fn fields(&self, ty: Type, visibility: &TokenStream) -> Option<TokenStream> {
        let fields = &self.outline.fields[&ty];
        let declarations = fields.iter().map(|field| {
            let doc = self.names.field_doc(field);
            let name = &self.names.features[&field.feature];
            let ty = self.names.field_type(field);
            quote!(#doc #visibility #name: #ty)
        });
        (!fields.is_empty()).then(|| quote!({ #(#declarations),* }))
    }

    /// A method for each field that all the variants of an enum have, with one Rust type.
    fn accessors(&self, item: &AstItem) -> TokenStream {
        let has = |variant: &Type, field: &AstField| {
            self.outline.fields[variant].iter().any(|other| {
                other.feature == field.feature
                    && other.shape == field.shape
                    && other.is_boxed == field.is_boxed
            })
        };
        let first = item.variants.first().map_or(&[][..], |first| &self.outline.fields[first]);
        let common = first.iter().filter(|field| item.variants.iter().all(|it| has(it, field)));
        let accessor = |field: &AstField| {
            let doc = self.names.field_doc(field);
            let name = &self.names.features[&field.feature];
            let variants = item.variants.iter().map(|variant| &self.names.types[variant]);
            let ty = match &field.shape {
                ValueShape::String if field.blank.is_none() => quote!(str),
                ValueShape::List(element) if field.blank.is_none() => {
                    let element = self.names.shape(element);
                    quote!([#element])
                }
                _ => self.names.field_type(field),
            };
            quote! {
                #doc
                pub fn #name(&self) -> &#ty {
                    match self { #(Self::#variants { #name: value, .. })|* => value }
                }
            }
        };
        common.map(accessor).collect()
    }
}
