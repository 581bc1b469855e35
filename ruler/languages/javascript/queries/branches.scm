; What a recorded call can reach. ruler/syntax/branches.py explains the captures.

(statement_block (_) @statement)
(switch_case (_) @statement)
(switch_default (_) @statement)
(switch_case value: (_) @not.statement)
; A directive must stay first.
(expression_statement (string)) @not.statement
[(function_declaration) (generator_function_declaration)] @not.statement

(if_statement consequence: (_) @body)
(else_clause (_) @body)
(do_statement body: (_) @body)
(for_in_statement body: (_) @body)
(for_statement body: (_) @body)
(while_statement body: (_) @body)
[(function_declaration) (statement_block)] @not.body

(if_statement condition: (parenthesized_expression (_) @condition))
(ternary_expression condition: (_) @condition)
(binary_expression operator: ["&&" "||" "??"] right: (_) @condition)
(augmented_assignment_expression ["&&=" "||=" "??="] right: (_) @condition)
(arrow_function body: (_) @condition)
(assignment_pattern right: (_) @condition)
(object_assignment_pattern right: (_) @condition)
; A function takes its name from where it stands.
[(statement_block) (arrow_function) (class)] @not.condition
(_ parameters: (_)) @not.condition
