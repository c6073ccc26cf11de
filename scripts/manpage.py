#!/usr/bin/env python3
"""Usage: manpage.py TEMPLATE PROGRAM

Prints the template with @VERSION@ and @HELP@ filled in from the program's own output.
"""

import re
import subprocess
import sys
from itertools import zip_longest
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


def split_help(help_text: str) -> tuple[str, list[str]]:
    """The line of usage, and the blocks between empty lines."""
    usage, rest = help_text.removeprefix("Usage: ").split("\n", 1)
    return usage, rest.strip("\n").split("\n\n")


def format_block(block: str) -> list[str]:
    lines = []
    parts = ENTRY.split(block)
    for prose, name, text in zip_longest(parts[::3], parts[1::3], parts[2::3]):
        if prose.strip() not in ("", "Options:"):
            lines += [".PP", escape(prose)]
        if name:
            lines += [".TP", rf"\fB{escape(name)}\fR", escape(text or "")]
    return lines


def format_blocks(blocks: list[str]) -> list[str]:
    """Follows a heading, which starts a paragraph by itself."""
    lines = [line for block in blocks for line in format_block(block)]
    return lines[1:] if lines[:1] == [".PP"] else lines


def format_command(program: str, command: str, common: list[str]) -> list[str]:
    usage, blocks = split_help(ask(program, command, "--help"))
    own = [block for block in blocks if ENTRY.findall(block) not in map(ENTRY.findall, common)]
    return [".SS", escape(usage), *format_blocks(own)]


def format_help(program: str) -> str:
    usage, blocks = split_help(ask(program, "--help"))
    options = [block for block in blocks if "\n  -" in f"\n{block}"]
    commands = [block for block in blocks if block.startswith("Commands:")]
    prose = [block for block in blocks if block not in options + commands]
    lines = [".nh", ".ad l", ".SH SYNOPSIS", escape(usage)]
    lines += [".SH DESCRIPTION", *format_blocks(prose), ".SH OPTIONS", *format_blocks(options)]
    for block in commands:
        lines.append(".SH COMMANDS")
        for name, _ in ENTRY.findall(block):
            lines += format_command(program, name, options)
    return "\n".join(lines)


def main(template: str, program: str) -> None:
    page = Path(template).read_text(encoding="utf-8")
    page = page.replace("@VERSION@", ask(program, "--version").strip())
    print(page.replace("@HELP@", format_help(program)), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
