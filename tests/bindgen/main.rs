//! The command `wasm-bindgen`, for the one way in which the tutorial calls it. The library is the
//! real command's, which takes much longer to build: it has a web server and a test runner too.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> anyhow::Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    let ["--target", "web", "--out-dir", folder, module] = arguments[..] else {
        anyhow::bail!("usage: wasm-bindgen --target web --out-dir FOLDER MODULE");
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true).omit_default_module_path(false);
    bindgen.generate(folder)
}
