// Starts `ruler lsp` for .rrl files.

const { window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const [command, ...args] = workspace.getConfiguration("ruler").get("command");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "rrl" }));
  client = new LanguageClient("ruler", "RulER", { command, args }, { documentSelector });
  return client.start().catch(() => {
    window.showErrorMessage(
      `RulER cannot start "${command}". Install it with its extra "lsp", and give its path in the setting ruler.command.`,
    );
  });
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
