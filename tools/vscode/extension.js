// Starts `grammarc lsp`, which does all the work.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

async function start() {
  const settings = vscode.workspace.getConfiguration("grammarc");
  const command = settings.get("path", "grammarc");
  const starting = new LanguageClient(
    "grammarc",
    { command, args: ["lsp"] },
    {
      documentSelector: ["tdl", "fcfg"].map((language) => ({ scheme: "file", language })),
      initializationOptions: { config: settings.get("config") },
      synchronize: { configurationSection: "grammarc" },
    },
  );
  try {
    await starting.start();
    client = starting;
  } catch {
    vscode.window.showErrorMessage(`Cannot run "${command} lsp". Install grammarc, or set grammarc.path.`);
  }
}

async function stop() {
  const stopping = client;
  client = undefined;
  await stopping?.dispose();
}

async function restart() {
  await stop();
  await start();
}

/** @param {vscode.ExtensionContext} context */
async function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("grammarc.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("grammarc.path")) restart();
    }),
  );
  await start();
}

module.exports = { activate, deactivate: stop };
