; @package: the file's own. @path: what an import names.

(package_clause (package_identifier) @package)
(import_spec path: (_) @path)
