//! The answers as text.

use std::fmt::{self, Display, Formatter};

use super::answer::{FoundName, ShownDaughter, ShownDefinition};

/// The most names in a list that was not asked for.
const MAX_NAMES: usize = 12;

fn listed(names: &[String]) -> String {
    match names.len().checked_sub(MAX_NAMES) {
        _ if names.is_empty() => "none".to_owned(),
        Some(more @ 1..) => format!("{}, and {more} more", names[..MAX_NAMES].join(", ")),
        _ => names.join(", "),
    }
}

/// Writes lines after a margin.
fn indented(f: &mut Formatter<'_>, margin: usize, text: &str) -> fmt::Result {
    text.lines().try_for_each(|line| writeln!(f, "{}", format!("{:margin$}{line}", "").trim_end()))
}

impl Display for FoundName {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        write!(f, "{} {}", self.kind, self.name)?;
        self.note.iter().try_for_each(|note| write!(f, " ({note})"))
    }
}

impl Display for ShownDaughter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "    rules that pass the rule filter: {}", listed(&self.fed_by))?;
        if let Some(group) = &self.group {
            writeln!(f, "    matched first, for the group of: {}", listed(group))?;
        }
        for [one, other] in &self.coreference_checks {
            writeln!(f, "    coreference check: {one} with {other}")?;
        }
        let signature = if self.refusals.is_empty() { "empty" } else { "an edge is refused if" };
        writeln!(f, "    signature: {signature}")?;
        self.refusals.iter().try_for_each(|test| {
            let place = if test.path.is_empty() { "its type" } else { &test.path };
            let verb = if test.is_subsumed { "is" } else { "clashes with" };
            writeln!(f, "      {place} {verb} {}", listed(&test.types))
        })
    }
}

impl ShownDefinition {
    fn write_heading(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} {}", self.kind, self.name)?;
        self.place.iter().try_for_each(|place| writeln!(f, "  defined at: {place}"))?;
        self.addenda.iter().try_for_each(|place| writeln!(f, "  added to at: {place}"))?;
        if self.is_faulty {
            writeln!(f, "  an error has cost it some of its constraints")?;
        }
        if let Some(doc) = &self.doc {
            writeln!(f, "  docstring:")?;
            indented(f, 4, doc)?;
        }
        self.ty.iter().try_for_each(|ty| writeln!(f, "  type: {ty}"))?;
        match &self.words {
            Some(words) if words.is_empty() => writeln!(f, "  words: any (it is generic)")?,
            Some(words) => writeln!(f, "  words: {}", words.join(" "))?,
            None => {}
        }
        for (title, names) in
            [("parents", &self.parents), ("subtypes", &self.subtypes), ("can feed", &self.can_feed)]
        {
            names.iter().try_for_each(|names| writeln!(f, "  {title}: {}", listed(names)))?;
        }
        Ok(())
    }
}

impl Display for ShownDefinition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_heading(f)?;
        for (number, daughter) in (1..).zip(&self.daughters) {
            write!(f, "\n  daughter {number}\n{daughter}")?;
        }
        for excerpt in self.source.iter().flatten() {
            writeln!(f, "\n  source at {}", excerpt.place)?;
            indented(f, 4, &excerpt.text)?;
        }
        for (title, found) in [
            ("ancestors", &self.ancestors),
            ("descendants", &self.descendants),
            ("entries and rules", &self.entries),
        ] {
            let Some(found) = found else { continue };
            writeln!(f, "\n  {title}: {}", found.len())?;
            found.iter().try_for_each(|name| writeln!(f, "    {name}"))?;
        }
        for structure in &self.structures {
            writeln!(f)?;
            structure.part.iter().try_for_each(|part| writeln!(f, "  {part}"))?;
            indented(f, if structure.part.is_some() { 4 } else { 2 }, &structure.text)?;
        }
        Ok(())
    }
}
