#!/usr/bin/env bash
# Checks the extension, and packages it as target/vscode/grammarc.vsix. It needs npm.
set -euo pipefail
cd "$(dirname "$0")/../.."

# npm works on a copy, so that what it installs stays out of the sources.
mkdir -p target/vscode
cp tools/vscode/{*.js,*.json,LICENSE} target/vscode
cd target/vscode
npm install --silent --ignore-scripts --no-package-lock --no-audit --no-fund
PATH=$PWD/node_modules/.bin:$PATH
biome lint --error-on-warnings extension.js ./*.json
tsc --noEmit --strict --allowJs --checkJs --skipLibCheck --target es2022 --module node16 extension.js
vsce package --allow-missing-repository --out grammarc.vsix
