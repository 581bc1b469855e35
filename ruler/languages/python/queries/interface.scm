; ruler/syntax/outline.py says what the captures mean.

(decorated_definition) @group
((decorator) @ignored (#match? @ignored "[@.](setter|deleter|overload|abstractmethod)\\b"))
((decorator) @record (#match? @record "[@.]dataclass\\b"))
(_ type_parameters: (type_parameter (type [(identifier) @generic (constrained_type . (type) @generic)])))

(class_definition name: (_) @name) @class
(class_definition superclasses: (argument_list [(identifier) (attribute) (subscript) (call)] @base))

(function_definition name: (_) @name) @function
(function_definition return_type: (_) @type)
(function_definition body: (block . (expression_statement (string) @docstring)))
(parameters (_) @parameter)
(parameters [(identifier) @name (positional_separator) @ignored])
(typed_parameter . (_) @name type: (_) @type)
(default_parameter name: (_) @name value: (_) @value) @optional
(typed_default_parameter name: (_) @name type: (_) @type value: (_) @value) @optional

(assignment) @variable
(assignment left: [(identifier) @name (attribute object: (_) @owner attribute: (_) @name)])
(assignment type: (_) @type)
(assignment right: (_) @value @optional)
(assignment right: (call function: (_) @made))

[
  (for_statement) (if_statement) (lambda) (match_statement) (try_statement) (while_statement) (with_statement)
] @local
