; inherits: javascript

(import_require_clause source: (string) @name)
