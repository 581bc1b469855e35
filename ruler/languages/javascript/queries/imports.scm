; @name: the string that names a module, with its quotes.

(import_statement source: (string) @name)
(export_statement source: (string) @name)
(call_expression function: (identifier) @callee (#eq? @callee "require") arguments: (arguments . (string) @name))
