//! Gathers a grammar as it is written, from a configuration for ACE or a script for the LKB.

mod lkb;
mod settled;
pub(crate) mod tdl;
mod written;

use std::path::Path;

pub(crate) use settled::Settled;
pub use written::WrittenGrammar;

use crate::diagnostics::Diagnostic;
use crate::source::Sources;

/// Reads the configuration, script or plain TDL at `path`, or in that folder, and all the TDL that
/// it names. With `inline`, that text stands for the file.
pub(crate) fn load(
    path: &Path,
    inline: Option<&str>,
    settled: &Settled,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> WrittenGrammar {
    let mut written = if let Some(text) = inline {
        let folder = path.parent().unwrap_or(Path::new(""));
        tdl::load_inline(&path.to_string_lossy(), text, folder, sources, diagnostics)
    } else if let Some(script) = lkb::find_script(path, sources) {
        lkb::load(&script, sources, diagnostics)
    } else {
        tdl::load(path, settled, sources, diagnostics)
    };
    lkb::adopt_settings(&mut written, diagnostics);
    written
}
