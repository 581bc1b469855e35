; Where probes go. ruler/instrumenting/captures.py explains the captures.

[
  (assert_statement) (break_statement) (continue_statement) (expression_statement) (if_statement)
  (switch_expression) (throw_statement)
] @step
[(do_statement) (enhanced_for_statement) (for_statement) (while_statement)] @step @scope
(local_variable_declaration) @step @declaration
(return_statement) @step @return
(for_statement init: (_) @not.step)
(labeled_statement) @label
; A `switch` gives steps only where it is a statement.
(expression/switch_expression) @silent
(expression_statement (switch_expression) @not.silent) @not.step

(if_statement consequence: (_) @body)
(if_statement alternative: (_) @body)
(switch_rule [(expression_statement) (throw_statement)] @body)
(do_statement body: _ @loop)
(enhanced_for_statement body: _ @loop)
(for_statement body: _ @loop)
(while_statement body: _ @loop)
; Braces would make a declaration legal where it is not.
[
  (class_declaration) (enum_declaration) (interface_declaration) (local_variable_declaration)
  (record_declaration)
] @not.body @not.loop

[(class_declaration) (enum_declaration) (interface_declaration) (record_declaration)] @definition
[(compact_constructor_declaration) (constructor_declaration) (method_declaration)] @definition
(compact_constructor_declaration body: (_) @frame)
(constructor_declaration body: (_) @frame)
(method_declaration body: (_) @frame)
(explicit_constructor_invocation) @prologue
(lambda_expression) @definition @silent
(lambda_expression body: (block) @inner @not.result)
(lambda_expression body: (_) @result)
(method_declaration body: (_) @inner)
(static_initializer) @silent
(class_body (block) @silent)
(enum_constant (class_body) @silent)
(object_creation_expression (class_body) @silent)

[(block) (switch_block)] @scope
(record_declaration body: (_) @scope)
[(catch_formal_parameter) (formal_parameters) (resource)] @parameter
(enhanced_for_statement name: (_) @parameter)
(lambda_expression parameters: (_) @parameter)
(inferred_parameters (_) @binding)
(formal_parameters (_) @binding)
(catch_formal_parameter name: (_) @binding)
(formal_parameter name: (_) @binding)
(resource name: (_) @binding)
(variable_declarator name: (_) @binding) @binding

(local_variable_declaration (variable_declarator !value) @doubtful)
; What one group of a `switch` declares is in scope in the next, but may not be assigned there.
(switch_block_statement_group (local_variable_declaration) @doubtful)
(instanceof_expression name: (_) @declaration @doubtful)
(record_pattern_component (identifier) @declaration @doubtful .)
(type_pattern (identifier) @declaration @doubtful .)
