#!/usr/bin/env bash
# Installs the committed HEAD as users do, and checks that it works once its sources are gone.
# It builds the compiler five times over, so it takes some minutes.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A Cargo home of our own holds the git checkouts, so that they can be removed too.
user_home=${CARGO_HOME:-$HOME/.cargo}
export CARGO_HOME="$work/cargo" CARGO_TARGET_DIR="$work/target"
# What only helps with editing and debugging would cost time.
export CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=false
mkdir -p "$CARGO_HOME"
for shared in registry config.toml; do
    if [[ -e $user_home/$shared ]]; then ln -s "$user_home/$shared" "$CARGO_HOME/$shared"; fi
done

git clone --quiet "$repository" checkout
cp -R checkout/grammars/english "an english 文法"
url="file://$work/checkout"

step() { printf '\n== %s\n' "$*"; }
expect() { [[ $1 == *"$2"* ]] || { echo "expected $2, got: $1" >&2; exit 1; }; }

# consumer NAME MANIFEST MODULE: a fresh project, which must see a word that is added to its grammar.
consumer() {
    step "a fresh project, through $1"
    mkdir -p "$1/src"
    cp -R "an english 文法" "$1/grammar"
    cat >"$1/Cargo.toml" <<EOF
[package]
name = "$1"
edition = "2024"

[dependencies]
grammarc-runtime = { git = "$url" }
$2
EOF
    cat >"$1/src/main.rs" <<EOF
mod english { $3 }

fn main() {
    println!("readings: {}", english::grammar().parser().parse("the wug barks").count());
}
EOF
    expect "$(cd "$1" && cargo run --quiet)" "readings: 0"
    sed 's/"dog"/"wug"/' "an english 文法/lexicon.tdl" >"$1/grammar/lexicon.tdl"
    expect "$(cd "$1" && cargo run --quiet)" "readings: 1"
}

mkdir build-script
cat >build-script/build.rs <<'EOF'
fn main() -> Result<(), grammarc::Report> {
    grammarc::Compiler::new("grammar").generate("english")
}
EOF
consumer build-script "[build-dependencies]
grammarc = { git = \"$url\", default-features = false }" \
    'include!(concat!(env!("OUT_DIR"), "/english.rs"));'
consumer the-macro "grammarc-macros = { git = \"$url\" }" 'grammarc_macros::grammar!("grammar");'

# The compiler's own speed is not what is tested, so it is not optimised.
step "cargo install --git"
cargo install --quiet --debug --git "$url" --root from-git grammarc

step "cargo package, and cargo install of the crates"
crates=(grammarc-{core,runtime,jobs,front,back,treebank,inspect,lsp,train,workbench,commands} grammarc grammarc-macros)
(cd checkout && cargo package --quiet --no-verify "${crates[@]/#/--package=}")
mkdir crates
for crate in target/package/*.crate; do tar -xzf "$crate" -C crates; done
for crate in crates/*; do cmp checkout/LICENSE "$crate/LICENSE"; done
# None of them is in the registry yet.
patches=()
for crate in "${crates[@]}"; do
    if [[ $crate == grammarc || $crate == grammarc-macros ]]; then continue; fi
    patches+=(--config "patch.crates-io.$crate.path='$(echo "$work/crates/$crate"-[0-9]*)'")
done
cargo install --quiet --debug --root from-crates --path crates/grammarc-[0-9]* "${patches[@]}"

step "pip wheel, from git"
python3 -m venv builder
MATURIN_PEP517_ARGS="--profile dev" builder/bin/pip wheel --quiet --wheel-dir wheels "git+$url"

rm -rf builder checkout crates target "$CARGO_HOME/git"
export GRAMMARC_CACHE="$work/a cache"

step "the wheel, with no Rust and no other package"
python3 -m venv from-wheel
without_rust() { env -i PATH="$work/from-wheel/bin" "$@"; }
without_rust pip install --quiet --no-index wheels/grammarc-*-abi3-*.whl
expect "$(without_rust grammarc parse "an english 文法" "the dog barks")" "1 reading"
expect "$(without_rust python -c 'import grammarc, sys
english = grammarc.Grammar(sys.argv[1])
print(english.generate(english.parse("the dog barks")[0])[0])' "an english 文法")" "The dog barks"
expect "$(without_rust grammarc build "an english 文法" -o parser 2>&1)" "needs cargo and rustc"

for root in from-git from-crates from-wheel; do
    step "two builds at once, $root"
    "$root/bin/grammarc" build "an english 文法" -o "$root/first" &
    "$root/bin/grammarc" build "an english 文法" -o "$root/second"
    wait $!
    cmp "$root/first" "$root/second"
    parse=(--format jsonl --input "an english 文法/sentences.txt")
    "$root/bin/grammarc" parse "an english 文法" "${parse[@]}" >tables.jsonl
    expect "$(cat tables.jsonl)" '"readings":1'
    "$root/first" "${parse[@]}" | cmp - tables.jsonl
    # A cached parser needs no toolchain.
    RUSTC=missing "$root/bin/grammarc" parse "an english 文法" --native "${parse[@]}" | cmp - tables.jsonl
    expect "$("$root/bin/grammarc-ace" -V)" "ACE version"
done
step "all installations work"
