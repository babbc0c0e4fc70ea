#!/usr/bin/env bash
# Runs the language server in a headless Neovim that is set up with the manual's lines.
# Usage: neovim.sh FOLDER, where FOLDER holds `grammarc`.
set -euo pipefail
PATH=$(cd "$1" && pwd):$PATH
repository=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cp -R "$repository/tools/lsp/tests/lsp/grammar" "$scratch"
cd "$scratch/grammar"
awk '/^```/ { is_lua = /^```lua/; next } is_lua' "$repository/docs/write/editors.md" >../init.lua
cp "$repository/tests/editors/neovim.lua" ..
nvim --clean --headless -n -c 'silent edit lexicon.tdl | set bomb fileformat=dos | silent wq'
XDG_STATE_HOME=$scratch nvim --clean --headless -n -u ../init.lua -c 'luafile ../neovim.lua'
