//! The conversions into the enums and structs: from structures, from readings and from one another.

use grammarc_core::id::{Feature, Type};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::items::AstNames;
use super::outline::{AstField, AstItem, AstOutline};
use crate::emit::rust::comments::quoted;

/// The items of a module inside `ast`.
pub(super) fn implement(outline: &AstOutline, names: &AstNames<'_>) -> TokenStream {
    let mut code = quote! {
        use ::grammarc_runtime::generated::{Cursor, FromCursor, from_reading, from_structure};
        use ::grammarc_runtime::{FeatureId, Reading, Structure, StructureError, TypeId};
    };
    for (&ty, item) in &outline.items {
        code.extend(from_structure(outline, names, ty));
        code.extend(item.home.as_ref().map(|path| from_reading(names, ty, path)));
        code.extend(item.narrower.iter().map(|&narrower| widening(outline, names, narrower, ty)));
    }
    code
}

/// The path of one of an item's variants, or of the item if it is a struct.
fn constructor(names: &AstNames<'_>, ty: Type, item: &AstItem, variant: Type) -> TokenStream {
    let name = &names.types[&ty];
    let variant = &names.types[&variant];
    if item.is_struct { quote!(super::#name) } else { quote!(super::#name::#variant) }
}

fn type_id(ty: Type) -> TokenStream {
    let number = Literal::u32_unsuffixed(ty.0);
    quote!(Some(TypeId(#number)))
}

fn feature_id(feature: Feature) -> TokenStream {
    let number = Literal::u32_unsuffixed(feature.0);
    quote!(FeatureId(#number))
}

fn field_value(field: &AstField) -> TokenStream {
    let feature = feature_id(field.feature);
    let Some(blank) = &field.blank else { return quote!(cursor.field(#feature)?) };
    let blank = blank.iter().map(|ty| ty.map_or_else(|| quote!(None), type_id));
    quote!(cursor.open_field(#feature, &[#(#blank),*])?)
}

fn from_structure(outline: &AstOutline, names: &AstNames<'_>, ty: Type) -> TokenStream {
    let item = &outline.items[&ty];
    let name = &names.types[&ty];
    let cited = names.cited(ty);
    let arms = item.variants.iter().map(|&variant| {
        let pattern = type_id(variant);
        let constructor = constructor(names, ty, item, variant);
        let fields = outline.fields[&variant].iter().map(|field| &names.features[&field.feature]);
        let values = outline.fields[&variant].iter().map(field_value);
        quote!(#pattern => Ok(#constructor { #(#fields: #values),* }),)
    });
    quote! {
        impl FromCursor for super::#name {
            fn read(cursor: Cursor<'_, '_>) -> Result<Self, StructureError> {
                match cursor.ty() {
                    #(#arms)*
                    _ => Err(cursor.misfit(#cited)),
                }
            }
        }

        impl TryFrom<Structure<'_>> for super::#name {
            type Error = StructureError;

            fn try_from(structure: Structure<'_>) -> Result<Self, StructureError> {
                from_structure(structure)
            }
        }
    }
}

fn from_reading(names: &AstNames<'_>, ty: Type, path: &[Feature]) -> TokenStream {
    let name = &names.types[&ty];
    let spelled: Vec<_> = path.iter().map(|&feature| names.grammar.feature_name(feature)).collect();
    let doc = match path {
        [] => " The whole of a reading's structure.".to_owned(),
        _ => format!(" The value at {} of a reading's structure.", quoted(&spelled.join("."))),
    };
    let path = path.iter().copied().map(feature_id);
    quote! {
        #[doc = #doc]
        impl TryFrom<&Reading<'_>> for super::#name {
            type Error = StructureError;

            fn try_from(reading: &Reading<'_>) -> Result<Self, StructureError> {
                from_reading(reading, &[#(#path),*])
            }
        }
    }
}

/// From a subtype's item to a supertype's.
fn widening(outline: &AstOutline, names: &AstNames<'_>, from: Type, to: Type) -> TokenStream {
    let arms = outline.items[&from].variants.iter().map(|&variant| {
        let source = constructor(names, from, &outline.items[&from], variant);
        let target = constructor(names, to, &outline.items[&to], variant);
        let fields = outline.fields[&variant].iter().map(|field| &names.features[&field.feature]);
        let fields = quote!({ #(#fields),* });
        quote!(#source #fields => #target #fields,)
    });
    let (from, to) = (&names.types[&from], &names.types[&to]);
    quote! {
        impl From<super::#from> for super::#to {
            fn from(value: super::#from) -> Self {
                match value { #(#arms)* }
            }
        }
    }
}
