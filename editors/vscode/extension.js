// Starts `ruler lsp` for .rrl files.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const [command, ...args] = workspace.getConfiguration("ruler").get("command");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "rrl" }));
  client = new LanguageClient("ruler", "RulER", { command, args }, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
