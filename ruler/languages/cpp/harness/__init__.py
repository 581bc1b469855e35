"""The C++ sources that each program is built with, and the script that GDB loads."""
