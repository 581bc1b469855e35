"""The `.rrl` language: from text to the facts that the Datalog matches with."""
