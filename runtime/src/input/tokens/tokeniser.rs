//! The stages before lexical look-up, in order: REPP or YY, the tagger, token mapping.

use grammarc_core::engine::Engine;
use grammarc_core::plan::Rule;

use super::mapping::{Jumps, Mapper, MappingPhase, RuleSet};
use super::named_rules::NamedRules;
use super::{Stretch, TokenPaths, chain, check_words, cut_at_blanks, words};
use crate::base::error::ParseError;
use crate::input::lexical::{Lattice, Lexeme, TokenEdge, breadth_first};
use crate::input::stencil::{Stencil, StepCache};
use crate::input::text::{Repp, Tagger, TextError, Token, nfc, yy};

/// What the image says about tokens.
#[derive(Clone, Debug, Default)]
pub struct TokenSetup {
    /// The preprocessor. Without one, a line is split at blanks.
    pub repp: Option<Repp>,
    /// The layout of a token's feature structure, if the grammar has token mapping.
    pub paths: Option<TokenPaths>,
    /// The token-mapping rules.
    pub token_rules: RuleSet,
    /// The lexical-filtering rules.
    pub filter_rules: RuleSet,
}

impl From<TextError> for ParseError {
    fn from(error: TextError) -> Self {
        Self::Input(error.to_string())
    }
}

/// One parser's tokeniser.
pub struct Tokeniser<'g> {
    setup: &'g TokenSetup,
    tagger: Option<Tagger<'g>>,
    yy: bool,
    /// Present if the rules that tokens name are obeyed.
    named_rules: Option<NamedRules<'g>>,
    /// The structures of tokens before they are mapped.
    initial: StepCache<Stencil>,
    token_mapper: Mapper<'g>,
    lexeme_mapper: Mapper<'g>,
    /// Present unless a line is only split at blanks.
    stages: Option<TextStages<'g>>,
}

/// The ways into REPP, YY and token mapping, which a program links only if it may need them.
#[derive(Clone, Copy)]
struct TextStages<'g> {
    tokenise: fn(&mut Tokeniser<'g>, &mut Engine<'g>, &str, usize) -> Result<Lattice, ParseError>,
    filter: Filter<'g>,
}

type Filter<'g> =
    fn(&mut Tokeniser<'g>, &mut Engine<'g>, &Lattice, &mut [Lexeme]) -> Result<(), ParseError>;

impl<'g> Tokeniser<'g> {
    /// `yy_rules` has the grammar's rules and which of them spell, if YY tokens may name those.
    pub(crate) fn new(
        setup: &'g TokenSetup,
        tagger: Option<Tagger<'g>>,
        jumps: Jumps,
        yy: bool,
        yy_rules: Option<(&'g [Rule], &[bool])>,
    ) -> Self {
        Self {
            setup,
            tagger,
            yy,
            named_rules: yy_rules
                .filter(|_| yy)
                .map(|(rules, spells)| NamedRules::new(rules, spells)),
            initial: StepCache::default(),
            token_mapper: Mapper::new(MappingPhase::Tokens, &setup.token_rules, jumps.token_rules),
            lexeme_mapper: Mapper::new(
                MappingPhase::Lexemes,
                &setup.filter_rules,
                jumps.filter_rules,
            ),
            stages: None,
        }
    }

    /// One that does more than split at blanks, if the grammar or the options say so.
    pub(crate) fn with_text_stages(self) -> Self {
        let stages = TextStages {
            tokenise: |tokeniser, engine, input, max_words| {
                tokeniser.lattice(engine, tokeniser.initial_tokens(input)?, max_words)
            },
            filter: Self::map_lexemes,
        };
        Self { stages: Some(stages), ..self }
    }

    /// The memory that remembered steps take, apart from their graphs.
    pub(crate) fn cached_bytes(&self) -> usize {
        self.initial.bytes() + self.token_mapper.cached_bytes() + self.lexeme_mapper.cached_bytes()
    }

    /// The tokens of a line, before token mapping.
    pub(crate) fn initial_tokens(&self, input: &str) -> Result<Vec<Token>, ParseError> {
        if self.yy {
            return Ok(yy::parse(input)?);
        }
        // Editors put these in unasked. Each is one character, so spans hold.
        let input = input.replace(['\n', '\r', '\u{a0}', '\u{2007}', '\u{202f}'], " ");
        Ok(match &self.setup.repp {
            Some(repp) => repp.tokenize(&input),
            None => Repp::default().tokenize(&input),
        }?)
    }

    /// Gives tokens their parts of speech, unless the input brings its own.
    pub(crate) fn tag(&self, tokens: &mut [Token]) {
        self.tagger.iter().filter(|_| !self.yy).for_each(|tagger| tagger.tag(tokens));
    }

    /// The lattice of an input of at most `max_words` tokens.
    pub(crate) fn tokenise(
        &mut self,
        engine: &mut Engine<'g>,
        input: &str,
        max_words: usize,
    ) -> Result<Lattice, ParseError> {
        match self.stages.filter(|_| !self.only_splits()) {
            Some(stages) => (stages.tokenise)(self, engine, input, max_words),
            None => chain(words(input, nfc), max_words),
        }
    }

    fn only_splits(&self) -> bool {
        !self.yy && self.setup.repp.is_none() && self.setup.paths.is_none()
    }

    /// An input in stretches of at most so many vertices, cut only where no token crosses.
    pub(crate) fn cut(&self, input: &str, most: usize) -> Result<Vec<Stretch>, ParseError> {
        if self.only_splits() {
            return Ok(cut_at_blanks(input, nfc, most));
        }
        let tokens = self.initial_tokens(input)?;
        let mut spans: Vec<_> = tokens.iter().map(|token| (token.start, token.end)).collect();
        spans.sort_unstable();
        let mut cuts = vec![0];
        let mut free = 0;
        let mut furthest = 0;
        for (start, end) in spans {
            if start >= furthest {
                free = start;
            }
            furthest = furthest.max(end);
            let last = cuts[cuts.len() - 1];
            if (furthest - last) as usize > most && free > last {
                cuts.push(free);
            }
        }
        let mut stretches = vec![Vec::new(); cuts.len()];
        for token in tokens {
            let index = cuts.partition_point(|&cut| cut <= token.start) - 1;
            let [start, end] = [token.start, token.end].map(|vertex| vertex - cuts[index]);
            stretches[index].push(Token { start, end, ..token });
        }
        Ok(stretches.into_iter().map(Stretch::Tokens).collect())
    }

    /// Words with their spans, as the tokens that the preprocessor would otherwise make.
    pub(crate) fn given(&self, words: Vec<TokenEdge>) -> Stretch {
        let token = |(start, word): (u32, TokenEdge)| {
            let (from, to) = word.span.map_or((-1, -1), |(from, to)| (from as i32, to as i32));
            let form = nfc(&word.form).into_owned();
            Token { form, from, to, start, end: start + 1, id: start + 1, ..Token::default() }
        };
        Stretch::Tokens((0..).zip(words).map(token).collect())
    }

    /// As [`tokenise`](Self::tokenise), for a stretch.
    pub(crate) fn tokenise_stretch(
        &mut self,
        engine: &mut Engine<'g>,
        stretch: &Stretch,
        max_words: usize,
    ) -> Result<Lattice, ParseError> {
        match stretch {
            Stretch::Words(words) => chain(words.iter().cloned(), max_words),
            Stretch::Tokens(tokens) => self.lattice(engine, tokens.clone(), max_words),
        }
    }

    fn lattice(
        &mut self,
        engine: &mut Engine<'g>,
        mut tokens: Vec<Token>,
        max_words: usize,
    ) -> Result<Lattice, ParseError> {
        let end = tokens.iter().map(|token| token.end).max().unwrap_or(0);
        check_words(end as usize, max_words)?;
        let rules_of = |token| self.named_rules.as_ref().map_or(Ok(None), |named| named.of(token));
        let mut rules: Vec<_> = tokens.iter().map(rules_of).collect::<Result<_, _>>()?;
        let Some(paths) = &self.setup.paths else {
            let edge = |(Token { form, start, end, from, to, .. }, rules)| {
                let span = u32::try_from(from).ok().zip(u32::try_from(to).ok());
                TokenEdge { form, start, end, span, graph: None, rules }
            };
            return Ok(Lattice {
                tokens: tokens.into_iter().zip(rules).map(edge).collect(),
                end,
                ..Lattice::default()
            });
        };
        self.tag(&mut tokens);
        if !self.yy {
            // ACE's structures count from 0, though it prints tokens from 1.
            tokens.iter_mut().for_each(|token| token.id -= 1);
        }
        let mapper = &mut self.token_mapper;
        mapper.start(end);
        for token in &tokens {
            let graph = paths.build(engine, &mut self.initial, token).ok_or_else(|| {
                let form = &token.form;
                ParseError::Input(format!("`{form}` does not fit the grammar's type for tokens"))
            })?;
            mapper.add(engine, graph, token.start, token.end);
        }
        mapper.run(engine)?;
        let (items, end) = mapper.finish();
        // As in ACE, what a mapping rule puts out names no rules.
        let edge = |(item, graph, start, end): (usize, _, _, _)| {
            let rules = rules.get_mut(item).and_then(Option::take);
            Some(TokenEdge { rules, ..paths.read(engine, graph, start, end)? })
        };
        Ok(Lattice {
            tokens: items.into_iter().filter_map(edge).collect(),
            end,
            ..Lattice::default()
        })
    }

    /// Applies the lexical-filtering rules, which make lexemes no longer live.
    pub(crate) fn filter(
        &mut self,
        engine: &mut Engine<'g>,
        lattice: &Lattice,
        lexemes: &mut [Lexeme],
    ) -> Result<(), ParseError> {
        match self.stages.filter(|_| !self.setup.filter_rules.rules.is_empty()) {
            Some(stages) => (stages.filter)(self, engine, lattice, lexemes),
            None => Ok(()),
        }
    }

    fn map_lexemes(
        &mut self,
        engine: &mut Engine<'g>,
        lattice: &Lattice,
        lexemes: &mut [Lexeme],
    ) -> Result<(), ParseError> {
        let mapper = &mut self.lexeme_mapper;
        mapper.start(lattice.end);
        let mut order = breadth_first(lexemes);
        order.retain(|&index| lexemes[index].live);
        for lexeme in order.iter().map(|&index| &lexemes[index]) {
            mapper.add(engine, lexeme.structure, lexeme.start, lexeme.end);
        }
        mapper.run(engine)?;
        for (item, index) in order.into_iter().enumerate() {
            lexemes[index].live = mapper.is_live(item);
        }
        Ok(())
    }
}
