; inherits: javascript
; interface.py reads the types from the nodes.

[
  (abstract_class_declaration name: (_) @name) (enum_declaration name: (_) @name)
  (interface_declaration name: (_) @name)
] @class
(abstract_class_declaration "abstract" @abstract)
(extends_clause value: (_) @base)
(extends_type_clause type: (_) @base)
(implements_clause [(type_identifier) @base @implements (generic_type name: (_) @base @implements)])
(type_parameter name: (_) @generic)
(type_alias_declaration name: (_) @name @alias) @variable

(enum_declaration "enum" @enumeration)
(enum_body name: (_) @variable @name)
(enum_assignment name: (_) @name value: (_) @value) @variable

(method_definition (accessibility_modifier ["private" "protected"]) @private)
(public_field_definition (accessibility_modifier ["private" "protected"]) @private)
(public_field_definition name: (_) @name) @variable
(public_field_definition value: (_) @value)
(interface_body (property_signature name: (_) @name) @variable)

(required_parameter pattern: [(identifier) (array_pattern) (object_pattern)] @name)
(required_parameter pattern: (rest_pattern (_) @name) @variadic @optional)
(required_parameter pattern: (this) @ignored)
(required_parameter value: (_) @value @optional)
(optional_parameter pattern: (_) @name @optional)

[
  (abstract_method_signature) (ambient_declaration) (call_signature) (construct_signature) (constructor_type)
  (function_signature) (function_type) (index_signature) (method_signature) (object_type) (tuple_type)
] @local
