; @package: the file's own. @name: what an import names. @opened: the same, where `.*` follows it.
; @defined: a type that the file declares. @used: a word that may name a type.
; @qualified: one of those that follows a dot.

(package_declaration [(identifier) (scoped_identifier)] @package)
(import_declaration [(identifier) (scoped_identifier)] @name)
(import_declaration [(identifier) (scoped_identifier)] @opened (asterisk))

(class_declaration name: (identifier) @defined)
(enum_declaration name: (identifier) @defined)
(interface_declaration name: (identifier) @defined)
(record_declaration name: (identifier) @defined)
(annotation_type_declaration name: (identifier) @defined)

([(identifier) (type_identifier)] @used (#match? @used "^[A-Z]"))
(field_access field: (identifier) @qualified)
(method_invocation object: (_) name: (identifier) @qualified)
(scoped_identifier name: (identifier) @qualified)
(scoped_type_identifier (type_identifier) @qualified .)
