"""`ruler lsp`: a language server for rule files. No other package imports pygls."""
