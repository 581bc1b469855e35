; What a recorded call can reach. ruler/syntax/branches.py explains the captures.

(block (_) @statement)
(constructor_body (_) @statement)
(switch_block_statement_group (_) @statement)
[(explicit_constructor_invocation) (switch_label)] @not.statement

(if_statement consequence: (_) @body)
(if_statement alternative: (_) @body)
(do_statement body: (_) @body)
(enhanced_for_statement body: (_) @body)
(for_statement body: (_) @body)
(while_statement body: (_) @body)
(block) @not.body

; The arm of a `switch` that gives a value has to yield it from a block.
(switch_rule (throw_statement) @body)
(switch_rule (expression_statement) @body @arm)

(if_statement condition: (_ (_) @condition))
(ternary_expression condition: (_) @condition)
(binary_expression operator: ["&&" "||"] right: (_) @condition)
[(true) (false)] @not.condition

[(annotation) (switch_label) (constant_declaration)] @constant
((field_declaration (modifiers) @_modifiers declarator: (_ value: [(binary_expression) (ternary_expression)] @constant))
  (#match? @_modifiers "final"))
