import ast
import re

from .support import ROOT


def test_imports_point_the_way_that_the_manual_says():
    rows = re.findall(
        r"^\| (`.*?) \|", (ROOT / "docs" / "maintaining.md").read_text(), re.MULTILINE
    )
    depth = {name: k for k, row in enumerate(rows) for name in re.findall(r"`(\w+)`", row)}
    for path in (ROOT / "certcrn").rglob("*.py"):
        parts = path.relative_to(ROOT / "certcrn").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                names = [node.module] if node.module else [alias.name for alias in node.names]
                for name in names:
                    assert depth[name.partition(".")[0]] >= depth[parts[0]], (path, name)
