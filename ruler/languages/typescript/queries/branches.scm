; inherits: javascript

(ambient_declaration) @constant
; These must stay as they are: next to their function, or at the top of their namespace.
[(export_statement) (function_signature) (import_alias)] @not.statement
(required_parameter value: (_) @condition)
