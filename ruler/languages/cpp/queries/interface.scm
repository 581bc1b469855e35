; ruler/syntax/outline.py says what the captures mean. Declarators nest, so interface.py reads those.

(class_specifier body: (field_declaration_list "{" @section @private)) @class
(struct_specifier body: (_)) @class @record
(enum_specifier body: (_)) @class @enumeration @numbered
[
  (class_specifier name: (type_identifier) @name body: (_))
  (enum_specifier name: (type_identifier) @name body: (_))
  (struct_specifier name: (type_identifier) @name body: (_))
]
(enumerator name: (_) @name) @variable @static
(enumerator value: (_) @value)
(base_class_clause [(type_identifier) (template_type) (qualified_identifier)] @base)
(field_declaration_list (access_specifier ["public" "protected" @private "private" @private]) @section)
(namespace_definition !name) @group @private

(template_declaration) @group @template
(template_parameter_list (type_parameter_declaration (type_identifier) @generic))
(template_parameter_list (variadic_type_parameter_declaration (type_identifier) @generic))
(template_parameter_list (parameter_declaration declarator: (_) @generic))
(optional_type_parameter_declaration name: (_) @name default_type: (_) @type) @variable @alias
(alias_declaration name: (_) @name type: (_) @type) @variable @alias
(type_definition type: (_) @type declarator: (type_identifier) @variable @name @alias) @group
(type_definition declarator: (function_declarator) @variable @alias) @group

(function_definition) @function
(declaration declarator: (_) @variable) @group
(field_declaration declarator: (_) @variable) @group
(storage_class_specifier "static" @static)
(delete_method_clause) @ignored

[(compound_statement) (friend_declaration) (union_specifier)] @local
