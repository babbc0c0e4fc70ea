//! A structure as a serde `Deserializer`.

use std::fmt::Display;

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use super::{Cursor, StructureError};
use crate::parse::goals::terms;
use crate::results::reading::{Structure, nltk};

/// The key of a node's type. It is NLTK's name for the category, and no feature's in TDL.
const TYPE_KEY: &str = nltk::CATEGORY;

type Outcome<T> = Result<T, StructureError>;

impl de::Error for StructureError {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(message.to_string())
    }
}

/// The one of Rust's names that a grammar's name stands for, whatever its case and its separators.
fn rust_name<'a>(name: &'a str, known: &'static [&'static str]) -> &'a str {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| !['-', '_'].contains(c)).flat_map(char::to_lowercase)
    }
    if known.contains(&name) {
        return name;
    }
    known.iter().find(|other| letters(other).eq(letters(name))).map_or(name, |other| other)
}

impl<'de, 'walk> Cursor<'de, 'walk> {
    fn is_nltk(self) -> bool {
        self.node.names().is_nltk
    }

    /// A string's text or a type's name, less NLTK's quotes and a formula's brackets.
    fn text(self) -> &'de str {
        if !self.is_nltk() {
            return self.node.name();
        }
        let category = self.node.at(nltk::CATEGORY).filter(|category| !category.is_top());
        let name = category.unwrap_or(self.node).name();
        let inside = |open, close| name.strip_prefix(open)?.strip_suffix(close);
        inside('\'', '\'').or_else(|| inside('<', '>')).unwrap_or(name)
    }

    /// Whether nothing definite is said of it, or of anything below it.
    fn is_underspecified(self) -> Outcome<bool> {
        if self.is_nltk() {
            return Ok(self.node.is_top() || self.node.name() == "None");
        }
        if !self.node.is_open() {
            return Ok(false);
        }
        for (name, value) in self.node.features() {
            if !self.within(name, value, Self::is_underspecified)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Its features, and its type if asked, under the names that `fields` have for them.
    fn entries(self, fields: &'static [&'static str], with_type: bool) -> Entries<'de, 'walk> {
        let mut features: Vec<_> = self.node.features().collect();
        features.retain(|&(name, _)| name != TYPE_KEY);
        let ty = Some(self.text()).filter(|&name| with_type && name != nltk::STRUCTURE);
        Entries { parent: self, fields, ty, features: features.into_iter() }
    }

    fn visit_items<V: Visitor<'de>>(
        self,
        items: &[Structure<'de>],
        visitor: V,
    ) -> Outcome<V::Value> {
        let mut access = Items { parent: self, items, next: 0 };
        let value = visitor.visit_seq(&mut access)?;
        if access.next < items.len() {
            return Err(de::Error::invalid_length(items.len(), &"a shorter list"));
        }
        Ok(value)
    }

    fn visit_nltk_atom<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.node.name() {
            "True" => visitor.visit_bool(true),
            "False" => visitor.visit_bool(false),
            "None" => visitor.visit_unit(),
            name => match name.parse() {
                Ok(number) => visitor.visit_i64(number),
                Err(_) => visitor.visit_borrowed_str(self.text()),
            },
        }
    }
}

/// The methods that parse a node's text.
macro_rules! numbers {
    ($($method:ident $visit:ident $ty:ty;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
            let number = self.text().parse::<$ty>();
            visitor.$visit(number.map_err(|_| self.expected(stringify!($ty)))?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Cursor<'de, '_> {
    type Error = StructureError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if let Some(items) = self.node.items() {
            self.visit_items(&items, visitor)
        } else if self.node.sequence().is_some() {
            self.deserialize_seq(visitor)
        } else if self.node.is_top() {
            visitor.visit_unit()
        } else if self.node.is_complex() {
            visitor.visit_map(self.entries(&[], true))
        } else if self.is_nltk() {
            self.visit_nltk_atom(visitor)
        } else {
            visitor.visit_borrowed_str(self.text())
        }
    }

    numbers! {
        deserialize_i8 visit_i8 i8;
        deserialize_i16 visit_i16 i16;
        deserialize_i32 visit_i32 i32;
        deserialize_i64 visit_i64 i64;
        deserialize_i128 visit_i128 i128;
        deserialize_u8 visit_u8 u8;
        deserialize_u16 visit_u16 u16;
        deserialize_u32 visit_u32 u32;
        deserialize_u64 visit_u64 u64;
        deserialize_u128 visit_u128 u128;
        deserialize_f32 visit_f32 f32;
        deserialize_f64 visit_f64 f64;
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.text() {
            "+" | "true" | "True" => visitor.visit_bool(true),
            "-" | "false" | "False" => visitor.visit_bool(false),
            _ => Err(self.expected("`+` or `-`")),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if self.node.is_open() || self.node.items().is_some() {
            return Err(self.expected("a string"));
        }
        match self.node.sequence() {
            Some(_) => visitor.visit_string(terms::plain(self.node.name())),
            None => visitor.visit_borrowed_str(self.text()),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if self.is_underspecified()? {
            return visitor.visit_none();
        }
        visitor.visit_some(self.descend(self.node)?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Outcome<V::Value> {
        visitor.visit_newtype_struct(self.descend(self.node)?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        let Some(items) = self.node.sequence() else {
            return self.visit_items(&self.items()?, visitor);
        };
        SeqDeserializer::new(items.iter().map(|item| terms::plain(item))).deserialize_any(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_map(self.entries(&[], false))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        visitor.visit_map(self.entries(fields, fields.contains(&TYPE_KEY)))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        visitor.visit_enum(Choice { cursor: self, variant: rust_name(self.text(), variants) })
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Outcome<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any!(char bytes byte_buf tuple tuple_struct identifier);
}

struct Items<'a, 'de, 'walk> {
    parent: Cursor<'de, 'walk>,
    items: &'a [Structure<'de>],
    next: usize,
}

impl<'de> de::SeqAccess<'de> for Items<'_, 'de, '_> {
    type Error = StructureError;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        let index = self.next;
        let Some(&item) = self.items.get(index) else { return Ok(None) };
        self.next += 1;
        self.parent.within(index, item, |cursor| seed.deserialize(cursor)).map(Some)
    }
}

struct Entries<'de, 'walk> {
    parent: Cursor<'de, 'walk>,
    fields: &'static [&'static str],
    /// The name of the type, while that is still to be given.
    ty: Option<&'de str>,
    features: std::vec::IntoIter<(&'de str, Structure<'de>)>,
}

impl<'de> de::MapAccess<'de> for Entries<'de, '_> {
    type Error = StructureError;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        let key = match self.features.as_slice() {
            _ if self.ty.is_some() => TYPE_KEY,
            [(name, _), ..] => rust_name(name, self.fields),
            [] => return Ok(None),
        };
        seed.deserialize(BorrowedStrDeserializer::new(key)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<S::Value> {
        if let Some(name) = self.ty.take() {
            return seed.deserialize(BorrowedStrDeserializer::new(name));
        }
        let keyless = || StructureError::new("a value was asked for before its key");
        let (name, value) = self.features.next().ok_or_else(keyless)?;
        self.parent.within(name, value, |cursor| seed.deserialize(cursor))
    }
}

/// A node as an enum: its type chooses the variant, and the variant's content is the node again.
struct Choice<'de, 'walk> {
    cursor: Cursor<'de, 'walk>,
    variant: &'de str,
}

impl<'de> de::EnumAccess<'de> for Choice<'de, '_> {
    type Error = StructureError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<(S::Value, Self)> {
        Ok((seed.deserialize(self.variant.into_deserializer())?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Choice<'de, '_> {
    type Error = StructureError;

    fn unit_variant(self) -> Outcome<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Outcome<S::Value> {
        seed.deserialize(self.cursor.descend(self.cursor.node)?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Outcome<V::Value> {
        self.cursor.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        self.cursor.deserialize_struct("", fields, visitor)
    }
}

/// The methods that start a walk, and leave the rest to its cursor.
macro_rules! walks {
    ($($method:ident($($argument:ident: $ty:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $ty,)* visitor: V) -> Outcome<V::Value> {
            Cursor::walk(self, |cursor| cursor.$method($($argument,)* visitor))
        }
    )*};
}

/// A struct's fields are features, and an enum's variants are types, whatever their case, `-` and
/// `_`. Lists are sequences, numbers are parsed from strings, and an underspecified value is `None`.
/// Where Rust's type does not say what to expect, a node's type is under the key `*type*`.
impl<'de> Deserializer<'de> for Structure<'de> {
    type Error = StructureError;

    walks! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_bool() deserialize_char()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(length: usize)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}
