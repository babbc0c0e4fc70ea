//! Long lists, a page at a time.

use maud::{Markup, html};

use crate::address::Address;

/// The part of a list that a field of an address chooses.
pub struct Page<'a, T> {
    pub items: &'a [T],
    /// How many items come before these.
    pub skipped: usize,
    /// Says where the page lies, and leads to its neighbours.
    pub links: Markup,
}

/// How a list is cut into pages.
pub struct Paging {
    /// It holds the page's number, from 1.
    pub field: &'static str,
    pub size: usize,
    /// The list is only the start of a longer one.
    pub has_more: bool,
}

impl Paging {
    pub const fn by(size: usize) -> Self {
        Self { field: "page", size, has_more: false }
    }

    /// A number past the end stands for the last page, as an edit may have shortened the list.
    pub fn page<'a, T>(&self, address: &Address, all: &'a [T]) -> Result<Page<'a, T>, String> {
        let pages = all.len().div_ceil(self.size).max(1);
        let number = address.fields().ordinal(self.field)?.min(pages);
        let skipped = (number - 1) * self.size;
        let items = &all[skipped..all.len().min(skipped + self.size)];
        let links = html! {
            @if pages > 1 {
                span.pager {
                    a.button href=[(number > 1).then(|| address.with(self.field, number - 1))]
                        data-key="p" title="Previous" { "‹" }
                    span.quiet {
                        (skipped + 1) @if items.len() > 1 { "–" (skipped + items.len()) }
                        " of " (all.len()) @if self.has_more { " or more" }
                    }
                    a.button href=[(number < pages).then(|| address.with(self.field, number + 1))]
                        data-key="n" title="Next" { "›" }
                }
            }
        };
        Ok(Page { items, skipped, links })
    }
}
