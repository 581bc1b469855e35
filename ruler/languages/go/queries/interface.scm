; ruler/syntax/outline.py says what the captures mean. ../interface.py adds what only the whole package tells.

(source_file (type_declaration (type_spec name: (_) @name type: (_) @value) @class))
(source_file (type_declaration (type_alias name: (_) @name type: (_) @value) @variable @alias))
(type_parameter_declaration name: (_) @generic)
(type_spec type: (struct_type (field_declaration_list (field_declaration name: (_) @variable @name type: (_) @type) @group)))
(type_spec type: (struct_type (field_declaration_list (field_declaration !name type: (_) @base))))
(type_spec type: (interface_type (method_elem name: (_) @method)))

[(function_declaration name: (_) @name) (method_declaration name: (_) @name)] @function
(method_declaration receiver: (parameter_list (parameter_declaration type: (_) @receiver)))
(source_file (_ parameters: (parameter_list (_ name: (_) @parameter @name type: (_) @type) @group)))
(source_file (_ parameters: (parameter_list (_ !name type: (_) @type) @parameter)))
(source_file (_ parameters: (parameter_list (variadic_parameter_declaration "..." @suffix))))

(source_file (const_declaration (const_spec name: (identifier) @variable @name @constant) @group))
(source_file (const_declaration (const_spec value: (_) @value)))

(block) @local
