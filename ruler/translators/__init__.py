"""Models and transpilers, behind one interface. docs/translators.md is the manual."""

from ruler.translators.command import Command
from ruler.translators.messages_api import MessagesApi
from ruler.translators.translator import Translator
from ruler.translators.usage import Usage

__all__ = ["Command", "MessagesApi", "Translator", "Usage"]
