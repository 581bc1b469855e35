; ruler/syntax/outline.py says what the captures mean.

[(class_declaration name: (_) @name) (record_declaration name: (_) @name @record)] @class
(interface_declaration name: (_) @name) @class @abstract
(enum_declaration name: (_) @name) @class @enumeration
(superclass (_) @base)
(type_list (_) @base)
(type_parameter (type_identifier) @generic)

(method_declaration type: (_) @type name: (_) @name) @function
(method_declaration ";" @ignored)
(constructor_declaration name: (_) @name) @function
(formal_parameter type: (_) @type name: (_) @name) @parameter
(formal_parameter dimensions: (_) @suffix)
(spread_parameter (_) @type . "..." @suffix (variable_declarator name: (_) @name)) @parameter

(field_declaration type: (_) @type declarator: (_) @variable) @group
(field_declaration (variable_declarator name: (_) @name))
(field_declaration (variable_declarator dimensions: (_) @suffix))
(field_declaration (variable_declarator value: (_) @value))
(enum_constant name: (_) @name) @variable @static

(modifiers ["private" @private "static" @static "abstract" @abstract "final" @constant])
(modifiers ([(marker_annotation name: (_) @private) (annotation name: (_) @private)] (#eq? @private "Test")))

[
  (annotation_type_declaration) (block) (compact_constructor_declaration) (constant_declaration)
  (constructor_body) (lambda_expression) (local_variable_declaration) (object_creation_expression) (permits)
] @local
