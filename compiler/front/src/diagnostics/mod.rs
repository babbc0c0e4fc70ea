//! Errors and warnings.

mod code;
mod span;

pub use code::Code;
pub use span::Span;

/// An error or a warning about a grammar.
// Boxed, so that a `Result` that may hold one stays small.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic(pub Box<DiagnosticParts>);

/// What a diagnostic says.
#[derive(Clone, Debug, PartialEq)]
pub struct DiagnosticParts {
    /// Otherwise it is a warning.
    pub is_error: bool,
    /// The kind of fault.
    pub code: Code,
    /// The headline.
    pub message: String,
    /// The place of the fault, with its label.
    pub primary: Option<(Span, String)>,
    /// Related places.
    pub secondary: Vec<(Span, String)>,
    /// What to do about it.
    pub hints: Vec<String>,
    /// Background.
    pub notes: Vec<String>,
    /// What a "did you mean" among the hints would change.
    pub correction: Option<Correction>,
}

/// A word in the place of a fault, and what was probably meant.
#[derive(Clone, Debug, PartialEq)]
pub struct Correction {
    /// The word, perhaps in another case.
    pub written: String,
    /// What to write for it.
    pub meant: String,
}

impl Diagnostic {
    /// A fault that stops compilation.
    pub fn error(code: Code, message: impl Into<String>) -> Self {
        Self(Box::new(DiagnosticParts {
            is_error: true,
            code,
            message: message.into(),
            primary: None,
            secondary: Vec::new(),
            hints: Vec::new(),
            notes: Vec::new(),
            correction: None,
        }))
    }

    /// Something that is probably not meant, but does not stop compilation.
    pub fn warning(code: Code, message: impl Into<String>) -> Self {
        Self::error(code, message).into_warning()
    }

    /// The warning that a pass was forced on and cannot apply.
    pub fn idle_pass(message: &str) -> Self {
        Self::warning(Code::PassCannotApply, message)
    }

    /// Whether it is about how the compiler was called, and so not one that `check` would repeat.
    pub fn is_about_options(&self) -> bool {
        self.0.code == Code::PassCannotApply
    }

    /// The same as a warning, for a fault after which ACE goes on.
    #[must_use]
    pub fn into_warning(mut self) -> Self {
        self.0.is_error = false;
        self
    }

    /// The same as another kind.
    #[must_use]
    pub fn with_code(mut self, code: Code) -> Self {
        self.0.code = code;
        self
    }

    /// Makes a warning an error.
    pub fn deny(&mut self) {
        if !std::mem::replace(&mut self.0.is_error, true) {
            self.0.notes.push("this is an error because warnings are denied".to_owned());
        }
    }

    /// Sets the place of the fault.
    #[must_use]
    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.primary = Some((span, label.into()));
        self
    }

    /// Adds another place that has a part in it.
    #[must_use]
    pub fn also(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.secondary.push((span, label.into()));
        self
    }

    /// Adds a way to mend it.
    #[must_use]
    pub fn hint(mut self, text: impl Into<String>) -> Self {
        self.0.hints.push(text.into());
        self
    }

    /// Adds a "did you mean", which an editor can apply.
    #[must_use]
    pub fn suggest(mut self, written: &str, meant: &str) -> Self {
        self.0.correction = Some(Correction { written: written.into(), meant: meant.into() });
        self.hint(format!("did you mean `{meant}`?"))
    }

    /// Adds an explanation.
    #[must_use]
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(text.into());
        self
    }

    /// Whether this is an error, not a warning.
    pub fn is_error(&self) -> bool {
        self.0.is_error
    }

    /// Whether this is a warning that a part of the grammar has no effect.
    pub fn passes_over(&self) -> bool {
        !self.0.is_error && self.0.code.ignores_a_part()
    }

    /// Its kind.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place of the fault, if it has one.
    pub fn span(&self) -> Option<Span> {
        self.0.primary.as_ref().map(|(span, _)| *span)
    }
}

/// The candidate that `word` is most likely a slip for. Ties go by the alphabet.
pub fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    near(word, candidates).first().map(|pair| pair.1)
}

/// The candidates within one edit in three characters, whatever the case, each after its distance.
pub fn near<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Vec<(usize, &'a str)> {
    /// Edit distance is quadratic, and nobody types a longer name.
    const MAX_LENGTH: usize = 200;
    let word = word.to_lowercase();
    let length = word.chars().count();
    let limit = (length / 3).clamp(1, 4);
    let mut found: Vec<_> = candidates
        .filter(|name| length <= MAX_LENGTH && name.chars().count().abs_diff(length) <= limit)
        .map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= limit && distance < length)
        .collect();
    found.sort_unstable();
    found
}
