; @name: the file of an #include, with its quotes or brackets.

(preproc_include path: [(string_literal) (system_lib_string)] @name)
