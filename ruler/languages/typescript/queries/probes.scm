; inherits: javascript

(ambient_declaration) @silent
(expression_statement (internal_module)) @not.step
[(internal_module body: (_) @not.frame) (module body: (_) @not.frame)]
(public_field_definition value: (_ body: (statement_block) @frame))

[(optional_parameter pattern: (_) @binding) (required_parameter pattern: (_) @binding)]
(optional_parameter [(accessibility_modifier) (override_modifier) "readonly"]) @stored
(required_parameter [(accessibility_modifier) (override_modifier) "readonly"]) @stored
