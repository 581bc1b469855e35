"""What `recording` compiles into the user's program, and the code that puts it there."""
