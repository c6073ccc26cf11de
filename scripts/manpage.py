#!/usr/bin/env python3
"""Usage: manpage.py TEMPLATE PROGRAM

Prints the template with @VERSION@ and @HELP@ filled in from the program's own output.
"""

import re
import subprocess
import sys
from pathlib import Path

# An option or a command, and its description. Deeper lines continue that.
ENTRY = re.compile(r"^  (\S+(?: \S+)*)(?: {2,}(.*(?:\n {3,}.*)*))?$", re.MULTILINE)


def ask(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def escape(text: str) -> str:
    text = " ".join(text.split()).replace("\\", r"\e").replace("-", r"\-")
    text = re.sub(r"`([^`]*)`", r"\\fB\1\\fR", text)
    text = re.sub(r"[^ -~]", lambda match: rf"\[u{ord(match[0]):04X}]", text)
    return rf"\&{text}"


def parse(help_text: str) -> tuple[str, list[str], dict[str, str]]:
    """The line of usage, the paragraphs, and the entries with their descriptions."""
    usage, rest = help_text.removeprefix("Usage: ").split("\n", 1)
    prose = re.sub(r"^\w+:$", "", ENTRY.sub("", rest), flags=re.MULTILINE)
    paragraphs = [each for each in prose.split("\n\n") if each.strip()]
    return usage, paragraphs, dict(ENTRY.findall(rest))


def format_paragraphs(paragraphs: list[str]) -> list[str]:
    return ["\n.PP\n".join(escape(each) for each in paragraphs)]


def format_options(options: dict[str, str]) -> list[str]:
    return [f".TP\n\\fB{escape(name)}\\fR\n{escape(text)}" for name, text in options.items()]


def format_command(program: str, command: str, common: dict[str, str]) -> list[str]:
    usage, paragraphs, options = parse(ask(program, command, "--help"))
    own = {name: text for name, text in options.items() if name not in common}
    return [".SS", escape(usage), *format_paragraphs(paragraphs), *format_options(own)]


def format_help(program: str) -> str:
    usage, paragraphs, entries = parse(ask(program, "--help"))
    options = {name: text for name, text in entries.items() if name.startswith("-")}
    commands = [name for name in entries if name not in options]
    lines = [".nh", ".ad l", ".SH SYNOPSIS", escape(usage)]
    lines += [".SH DESCRIPTION", *format_paragraphs(paragraphs)]
    lines += [".SH OPTIONS", *format_options(options)]
    if commands:
        lines.append(".SH COMMANDS")
    for command in commands:
        lines += format_command(program, command, options)
    return "\n".join(lines)


def main(template: str, program: str) -> None:
    page = Path(template).read_text(encoding="utf-8")
    page = page.replace("@VERSION@", ask(program, "--version").strip())
    print(page.replace("@HELP@", format_help(program)), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
