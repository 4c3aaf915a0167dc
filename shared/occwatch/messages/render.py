"""A message as HTML for mail programs, and as plain text."""

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from occwatch.model.message import Message

_templates = Environment(
    loader=PackageLoader("occwatch.messages"),
    autoescape=select_autoescape(["html"]),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def as_html(message: Message) -> str:
    return _templates.get_template("message.html").render(message=message)


def as_text(message: Message) -> str:
    return _templates.get_template("message.txt").render(message=message)
