; ruler/syntax/outline.py says what the captures mean. interface.py gives functions their names and owners.

[(class_declaration name: (_) @name) (class name: (_) @name)] @class
(class_heritage [(identifier) (member_expression)] @base) ; own

[(arrow_function) (function_declaration) (generator_function) (generator_function_declaration)] @function
(function) @function ; older
(function_expression) @function ; newer
(method_definition) @function
(method_definition "set" @private)
(formal_parameters (_) @parameter)
(formal_parameters [(identifier) (array_pattern) (object_pattern)] @name) ; own
(formal_parameters [(assignment_pattern left: (_) @name) (rest_pattern (_) @name)] @optional) ; own
(formal_parameters (assignment_pattern right: (_) @value)) ; own
(formal_parameters (rest_pattern) @variadic) ; own
(arrow_function parameter: (_) @parameter @name)

(variable_declarator name: (_) @name value: (_) @value) @variable
(field_definition property: (_) @name value: (_) @value) @variable ; own
(assignment_expression left: (identifier) @name right: (_) @value) @variable
(assignment_expression left: (member_expression object: (_) @owner property: (_) @name) right: (_) @value) @variable
(assignment_expression left: (member_expression object: (this) @field))
(pair key: (property_identifier) @name value: (_) @value) @variable
(new_expression constructor: (_) @made)
