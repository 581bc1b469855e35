"""Anthropic's models, through the official SDK."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import TYPE_CHECKING, Any

from ruler.errors import MissingToolError
from ruler.translators.requests import Reply, Request

if TYPE_CHECKING:
    from anthropic import APIStatusError
    from anthropic.types import Message

KEY_VARIABLE = "ANTHROPIC_API_KEY"
DEFAULT_MODEL = "claude-sonnet-5-5"
DEFAULT_MAX_TOKENS = 16_000

_TOO_LONG = re.compile(r"too long|too large|too many (?:\w+ )?tokens|context (?:limit|window|length)", re.I)
"""Words by which an error blames the request's size. It may name `max_tokens` or the model as well."""
_OF_EVERY_REQUEST = re.compile(r"credit balance|usage limit|max_tokens|model:")
"""Words by which it blames the account or the settings."""
_INVALID = (HTTPStatus.BAD_REQUEST, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, HTTPStatus.UNPROCESSABLE_ENTITY)
_COMPLETE = ("end_turn", "stop_sequence")
_HINTS: dict[int, str] = {
    HTTPStatus.UNAUTHORIZED: f"check {KEY_VARIABLE}",
    HTTPStatus.FORBIDDEN: f"check {KEY_VARIABLE}",
    HTTPStatus.NOT_FOUND: "check --model and --base-url",
}
_RESUME = "the replies so far are cached, so running again resumes"


@dataclass(frozen=True, slots=True)
class MessagesApi:
    """A back end that asks Anthropic's API. It reads its key from the environment for each request."""

    model: str = DEFAULT_MODEL
    base_url: str | None = None
    max_tokens: int = DEFAULT_MAX_TOKENS
    retries: int = field(default=4, repr=False)

    def ask(self, request: Request) -> Reply:
        import anthropic

        key = api_key()
        try:
            with anthropic.Anthropic(api_key=key, base_url=self.base_url, max_retries=self.retries) as client:
                asked: dict[str, Any] = {
                    "model": self.model,
                    "max_tokens": self.max_tokens,
                    "messages": [{"role": "user", "content": request.prompt}],
                }
                try:
                    message = client.messages.create(**asked)
                except ValueError as error:  # The SDK refuses to wait in silence for a reply that long.
                    if "streaming" not in str(error).lower():
                        raise
                    with client.messages.stream(**asked) as stream:
                        message = stream.get_final_message()
            return _reply(message)
        except anthropic.APIStatusError as error:
            if _concerns_one_request(error):
                return Reply(None, lasting=bool(_TOO_LONG.search(error.message)))
            cause, hint = error.message, _HINTS.get(error.status_code, _RESUME)
        except anthropic.AnthropicError as error:
            cause, hint = str(error), _RESUME
        except (AttributeError, TypeError, ValueError):  # The SDK passes on whatever a server says.
            cause, hint = "its answer is not a message", "check --base-url"
        raise MissingToolError(f"the Anthropic API failed: {cause.replace(key, '<key>')[:400]}", hint=hint)


def api_key() -> str:
    key = os.environ.get(KEY_VARIABLE, "").strip()
    if not (key and key.isascii() and key.isprintable()):
        hint = "set it to your key, or name a local translator with --translator-command"
        raise MissingToolError(f"{KEY_VARIABLE} holds no key", hint=hint)
    return key


def _reply(message: Message) -> Reply:
    text = "".join(block.text for block in message.content if block.type == "text")
    tokens = message.usage.input_tokens, message.usage.output_tokens
    return Reply(text if message.stop_reason in _COMPLETE else None, *tokens)


def _concerns_one_request(error: APIStatusError) -> bool:
    """Whether an error need not stop the run, as for a program that is too long, or a filtered reply."""
    is_midstream = error.status_code == HTTPStatus.OK
    is_invalid = "invalid_request_error" in error.message if is_midstream else error.status_code in _INVALID
    return is_invalid and bool(_TOO_LONG.search(error.message) or not _OF_EVERY_REQUEST.search(error.message))
