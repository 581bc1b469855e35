; Where probes go. ruler/instrumenting/captures.py explains the captures.

(statement_list (_) @step)
(labeled_statement (_) @step) @label
[(block) (empty_statement) (fallthrough_statement) (label_name) (labeled_statement) (type_declaration)] @not.step
(if_statement alternative: (if_statement) @body @step)
(expression_switch_statement !value (expression_case value: (expression_list . (_) @step .)))

; A function opens a frame if it has or is given a name.
[(func_literal) (function_declaration) (method_declaration)] @definition
(source_file (_ body: (block) @frame))
(_ right: (expression_list . (func_literal body: (_) @frame) .)) @not.step
(var_declaration (var_spec value: (expression_list . (func_literal body: (_) @frame) .))) @not.step
(func_literal body: (_) @inner)

[
  (block) (communication_case) (default_case) (expression_case) (expression_switch_statement) (for_statement)
  (if_statement) (type_case) (type_switch_statement)
] @scope
[(short_var_declaration left: (_) @binding) (var_spec name: (identifier) @binding)] @declaration
[(range_clause left: (_) @binding ":=") (receive_statement left: (_) @binding ":=")] @declaration
(type_switch_statement alias: (_) @declaration)
(expression_list (identifier) @binding)
(func_literal (parameter_list) @parameter)
(source_file (_ (parameter_list) @parameter))
(parameter_list (_ name: (identifier) @binding) @binding)
