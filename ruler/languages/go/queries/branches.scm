; What a recorded call can reach. ruler/syntax/branches.py explains the captures.

(statement_list (_) @statement)
[(empty_statement) (fallthrough_statement)] @not.statement

(if_statement condition: (_) @condition)
(binary_expression operator: ["&&" "||"] right: (_) @condition)

[(array_type) (const_declaration)] @constant
