; Where probes go. ruler/instrumenting/captures.py explains the captures.

[
  (break_statement) (continue_statement) (do_statement) (expression_statement) (for_in_statement)
  (for_statement) (if_statement) (lexical_declaration) (return_statement) (switch_statement)
  (throw_statement) (variable_declaration) (while_statement)
] @step
(for_statement initializer: (_) @not.step)
(for_statement condition: (_) @not.step)
(export_statement (_) @not.step)
(ERROR (_) @not.step)
(with_statement body: (_) @not.step)
(expression_statement (string)) @prologue @not.step
(labeled_statement) @label

(if_statement consequence: (_) @body)
(else_clause (_) @body)
(do_statement body: (_) @loop)
(for_in_statement body: (_) @loop)
(for_statement body: (_) @loop)
(while_statement body: (_) @loop)

; A function opens a frame if it has a block, and has or is given a name.
(_ parameters: (formal_parameters) @parameter @silent) @definition
(arrow_function parameter: (_) @parameter) @definition
(_ name: (_) body: (statement_block) @frame)
(assignment_expression right: (_ body: (statement_block) @frame))
(field_definition value: (_ body: (statement_block) @frame)) ; own
(pair value: (_ body: (statement_block) @frame))
(variable_declarator value: (_ body: (statement_block) @frame))
(_ parameters: (_) body: (statement_block) @inner)
(arrow_function body: (statement_block) @inner @not.result)
(arrow_function body: (_) @result)

[(statement_block) (switch_body)] @scope
(lexical_declaration) @declaration
(variable_declaration) @hoisted
(for_in_statement "var" left: (_) @hoisted)
(catch_clause parameter: (_) @parameter)
; Each round of a loop has variables of its own.
(for_in_statement ["let" "const"] left: (_) @parameter)
(for_statement initializer: (lexical_declaration) @parameter)

(variable_declarator name: (_) @binding) @binding
(array_pattern (_) @binding)
(assignment_pattern left: (_) @binding)
(formal_parameters (_) @binding)
(object_assignment_pattern left: (_) @binding)
(object_pattern (_) @binding)
(pair_pattern value: (_) @binding)
(rest_pattern (_) @binding)
; Functions, classes and modules are no variables.
(variable_declarator value: (_ body: [(statement_block) (class_body)])) @not.binding
((variable_declarator value: (call_expression function: (identifier) @_called)) @not.binding
  (#eq? @_called "require"))
