; Where probes go. ruler/instrumenting/captures.py explains the captures.

[(break_statement) (continue_statement) (do_statement) (goto_statement) (throw_statement)] @step
[(for_range_loop) (for_statement) (if_statement) (switch_statement) (while_statement)] @step @scope
(declaration) @step @declaration
(expression_statement (_)) @step
(return_statement) @step @return
(condition_clause (_) @not.step)
(for_statement initializer: (_) @not.step)
(init_statement (_) @not.step)

(if_statement consequence: (_) @body)
(if_statement alternative: (_) @body)
(else_clause (_) @body)
(do_statement body: (_) @loop)
(for_range_loop body: (_) @loop)
(for_statement body: (_) @loop)
(while_statement body: (_) @loop)

; Within a function, what reads as another is a loop that is a macro.
(function_definition) @definition @step
(compound_statement (function_definition declarator: (_) @silent))
(function_definition body: (compound_statement) @frame)
((function_definition) @silent (#match? @silent "^[^({]*\\bconst(expr|eval)\\b"))
(field_declaration_list) @definition
[(class_specifier body: (_)) (struct_specifier body: (_))] @class
; A lambda opens a frame only if it is given a name, which is then no variable.
(lambda_expression body: (_) @inner) @definition @silent
(init_declarator value: (lambda_expression body: (_) @frame) @not.silent) @not.binding
(expression_statement (assignment_expression right: (lambda_expression body: (_) @frame) @not.silent))
; Blocks within expressions, and what the parser could not read.
[(argument_list) (parenthesized_expression) (type_definition)] @silent
(ERROR (_) @not.step)
(ERROR [
  (compound_statement) (do_statement) (for_range_loop) (for_statement) (if_statement) (switch_statement)
  (try_statement) (while_statement)
] @silent)

[(compound_statement) (namespace_definition)] @scope
(catch_clause parameters: (_) @parameter)
(for_range_loop declarator: (_) @parameter)
(function_declarator parameters: (_) @parameter)
(lambda_expression declarator: (_ parameters: (_) @parameter))
; What reads as a prototype in a function, such as `vector<int> v(n)`, is far more often a variable.
(_ declarator: (_) @binding)
[(optional_parameter_declaration) (parameter_declaration)] @binding
(parenthesized_declarator (_) @binding)
(reference_declarator (_) @binding)
(structured_binding_declarator (_) @binding)
(declaration (storage_class_specifier "extern")) @not.declaration
((_ type: (_) @_type declarator: (_) @not.binding @not.parameter)
  (#match? @_type "^(std\\s*::\\s*)?function\\s*<"))
