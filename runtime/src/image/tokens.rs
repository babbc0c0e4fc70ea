//! The `tokens` and `jumps` sections: all that comes before lexical look-up.

use super::source::demand;
use super::{Bounds, Check};
use crate::base::container::{Image, ImageError, layout};
use crate::input::text::Tagger;
use crate::input::tokens::mapping::{
    Case, Jumps, MappingArgument, MappingOutput, MappingRule, MappingTest, OutputPiece, Position,
    PositionRelation, RuleSet,
};
use crate::input::tokens::{TokenPaths, TokenSetup};

layout! {
    struct RuleSet { rules, paths, patterns }
    struct MappingRule { name, graph, inputs, arguments, outputs, positions }
    struct MappingArgument { tests }
    struct MappingOutput { strings }
    struct Position { left, relation, right }
    struct Jumps { token_rules, filter_rules }
    struct TokenPaths { ty, form, from, to, ids, ids_end, tags, probabilities, first, rest, null }
    struct TokenSetup { repp, paths, token_rules, filter_rules }
}

layout! {
    enum MappingTest { Type { path, ty } = 0, Regex { path, pattern } = 1 }
    enum PositionRelation { Next = 0, Before = 1, Over = 2 }
    enum OutputPiece { Text { text } = 0, Capture { argument, path, pattern, group, case } = 1 }
    enum Case { Same = 0, Lower = 1, Upper = 2 }
}

/// The tagger's table is used in place. It checks each word's record as it reads it.
pub(super) fn check_tagger(image: &Image) -> Result<(), ImageError> {
    demand("tagger", image.section("tagger").is_none_or(|words| Tagger::new(words).is_some()))
}

impl Check for TokenSetup {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        self.paths.is_sound(bounds)
            && self.token_rules.is_sound(bounds)
            && self.filter_rules.is_sound(bounds)
    }
}

impl Check for TokenPaths {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        let has_lists = !self.tags.is_empty() || !self.probabilities.is_empty();
        // Tokens are printed as trees.
        !bounds.cycles && bounds.has_value(self.ty) && (!has_lists || bounds.has_value(self.null))
    }
}

impl Check for RuleSet {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        let is_path = |path: u32| (path as usize) < self.paths.len();
        let is_pattern = |pattern: u32| (pattern as usize) < self.patterns.len();
        let is_test = |test: &MappingTest| match *test {
            MappingTest::Type { path, ty } => is_path(path) && bounds.has_value(ty),
            MappingTest::Regex { path, pattern } => is_path(path) && is_pattern(pattern),
        };
        self.rules.iter().all(
            |MappingRule { graph, inputs, arguments, outputs, positions, .. }| {
                let is_piece = |piece: &OutputPiece| match *piece {
                    OutputPiece::Text { .. } => true,
                    OutputPiece::Capture { argument, path, pattern, .. } => {
                        (argument as usize) < arguments.len()
                            && is_path(path)
                            && is_pattern(pattern)
                    }
                };
                let strings = outputs.iter().flat_map(|output| &output.strings);
                bounds.has_graph(graph, arguments.len() + outputs.len())
                    && *inputs as usize <= arguments.len()
                    && (!arguments.is_empty() || positions.is_empty())
                    && arguments.iter().flat_map(|argument| &argument.tests).all(is_test)
                    && strings.flat_map(|(_, pieces)| pieces).all(is_piece)
            },
        )
    }
}

/// A jump past the last rule ends the mapping.
impl Check for Jumps {
    fn is_sound(&self, _: &Bounds) -> bool {
        true
    }
}
