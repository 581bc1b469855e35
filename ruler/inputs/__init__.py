"""Files as people save them: read without guessing silently, and written back without losing a byte."""

from ruler.inputs.decoding import read_text
from ruler.inputs.writing import write_atomically

__all__ = ["read_text", "write_atomically"]
