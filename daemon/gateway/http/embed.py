#!/usr/bin/env python3
"""Writes the C file that holds the page's files: embed.py OUTPUT FILE..."""

import sys
from pathlib import Path


def row(path: Path) -> str:
    content = path.read_bytes()
    escaped = "".join(f"\\{byte:03o}" for byte in content)
    return f'\t{{ "{path.name}", "{escaped}", {len(content)} }},\n'


def main() -> None:
    output, *files = map(Path, sys.argv[1:])
    rows = "".join(map(row, files))
    output.write_text(
        f'#include "http/page.h"\n\nconst struct page_file page_files[] = {{\n{rows}\t{{}},\n}};\n'
    )


if __name__ == "__main__":
    main()
