; What a recorded call can reach. ruler/syntax/branches.py explains the captures.

(compound_statement (_) @statement)
(case_statement (_) @statement)
(case_statement value: (_) @not.statement)
; A block may belong to a macro before it, and a loop to a pragma.
[
  (case_statement) (compound_statement) (function_definition) (labeled_statement) (preproc_call) (preproc_def)
  (preproc_function_def) (preproc_if) (preproc_ifdef) (preproc_include)
] @not.statement
(_ [(preproc_call) (preproc_if) (preproc_ifdef)] . (_) @not.statement)

(if_statement consequence: (_) @body)
(if_statement alternative: (_) @body)
(else_clause (_) @body)
(do_statement body: (_) @body)
(for_range_loop body: (_) @body)
(for_statement body: (_) @body)
(while_statement body: (_) @body)
[(compound_statement) (else_clause)] @not.body
(for_statement body: (for_statement) @not.body)

(if_statement condition: (condition_clause value: (_) @condition))
(conditional_expression condition: (_) @condition consequence: (_))
; Other operands may be of a class that has these operators itself.
(binary_expression operator: ["&&" "||"] right: [(binary_expression) (call_expression) (unary_expression)] @condition)
(declaration) @not.condition

[(requires_clause) (static_assert_declaration) (template_argument_list)] @constant
(preproc_if condition: (_) @constant)
(preproc_elif condition: (_) @constant)
(if_statement "constexpr" condition: (_) @constant)
