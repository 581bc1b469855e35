"""Values as every language reports them, their types, and how two of them compare."""
