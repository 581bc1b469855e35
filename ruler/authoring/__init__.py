"""The tools of a rule's author: check, test, show and coverage."""
